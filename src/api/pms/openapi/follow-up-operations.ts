import { applyDecorators, HttpCode, type Type } from '@nestjs/common';
import { ApiBody, ApiOperation, ApiParam, ApiQuery, type ApiResponseOptions } from '@nestjs/swagger';
import { codesOf } from '../../../clinical/code-lists';
import { WAIT_KINDS } from '../../../clinical/wait-kinds';
import { addition } from '../../../platform/openapi/addition';
import { type ErrorKind, ERRORS } from '../api-error';
import { Answer, PromptsResponse, Reason, ReferralsResponse } from '../follow-up.dto';
import { CreatedResponse, StatusResponse } from '../responses.dto';
import { ApiResponses, BY_ID_ERRORS, byId } from './responses';

/** Describes the routes by which a PMS follows a referral up, for the OpenAPI document. */

export const LIST_PAGE_SIZE = 100;

const BODY_ERRORS = [ERRORS.malformedJson, ERRORS.tooLarge, ERRORS.required, ERRORS.unreadable];

function operation(
  operationId: string,
  summary: string,
  description: string,
  success: ApiResponseOptions,
  errors: ErrorKind[] = [],
): MethodDecorator {
  return applyDecorators(
    ApiOperation({ operationId, summary, ...addition(description) }),
    byId,
    ApiResponses(success, [...BY_ID_ERRORS, ...errors]),
  );
}

const change = (
  operationId: string,
  summary: string,
  description: string,
  body: Type,
  ...errors: ErrorKind[]
): MethodDecorator =>
  applyDecorators(
    HttpCode(200),
    ApiBody({ type: body }),
    operation(
      operationId,
      summary,
      description,
      { status: 200, type: StatusResponse, description: 'Done, now or by an earlier request like this one.' },
      [...BODY_ERRORS, ERRORS.notPossible, ...errors],
    ),
  );

export const ListOperation = (): MethodDecorator =>
  applyDecorators(
    ApiOperation({
      operationId: 'get-referrals',
      summary: 'List your referrals',
      ...addition(`Returns this client’s own referrals, newest first, ${LIST_PAGE_SIZE} at a time.`),
    }),
    ApiQuery({
      name: 'attention',
      required: false,
      type: Boolean,
      description: 'Only those that the practice must act on.',
    }),
    ApiQuery({
      name: 'after',
      required: false,
      type: String,
      description: 'The last `referralID` of the page before. `next` includes it.',
    }),
    ApiResponses({ status: 200, type: ReferralsResponse, description: 'A page. It may be empty.' }, [
      ERRORS.invalidKey,
      ERRORS.unreadable,
      ERRORS.notFound,
    ]),
  );

export const WithdrawOperation = (): MethodDecorator =>
  change(
    'post-referral-withdraw',
    'Withdraw a referral',
    'Takes back a submitted referral. Its status stays `submitted`.',
    Reason,
  );

export const CloseOperation = (): MethodDecorator =>
  change(
    'post-referral-close',
    'Close a referral unsent',
    'Ends an incomplete referral as `closednotsubmitted`.',
    Reason,
    ERRORS.alreadyEnded,
    ERRORS.changedMeanwhile,
  );

export const AnswerOperation = (): MethodDecorator =>
  change(
    'post-referral-answer',
    'Answer the service',
    'Adds a message beside a submitted referral, and answers any open question.',
    Answer,
  );

export const EndWaitOperation = (): MethodDecorator =>
  applyDecorators(
    ApiParam({
      name: 'awaiting',
      schema: { type: 'string', enum: codesOf(WAIT_KINDS).filter((kind) => WAIT_KINDS[kind].party === 'practice') },
    }),
    change(
      'post-referral-wait-end',
      'End a wait',
      'Stops the alarm for something that the practice has dealt with in another way.',
      Reason,
    ),
  );

export const ResendOperation = (): MethodDecorator =>
  operation(
    'post-referral-resend',
    'Start to send a referral again',
    'Copies a rejected or undelivered referral, for you to submit to another service. Asking again gives the same copy.',
    { status: 201, type: CreatedResponse, description: 'The copy, with a fresh link.' },
    [ERRORS.notPossible],
  );

export const PromptsOperation = (): MethodDecorator =>
  operation('get-referral-prompts', 'Read the prompts', 'Show these to the clinician before you submit.', {
    status: 200,
    type: PromptsResponse,
    description: 'The prompts now.',
  });

export const PatientCopyOperation = (): MethodDecorator =>
  operation(
    'get-referral-patient-copy',
    'Download the patient’s copy',
    'A page in large print, which says where they were referred and when they should hear.',
    {
      status: 200,
      description: 'The copy.',
      content: { 'application/pdf': { schema: { type: 'string', format: 'binary' } } },
    },
    [ERRORS.noPatientCopy],
  );
