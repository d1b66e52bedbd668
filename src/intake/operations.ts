import { applyDecorators, type Type } from '@nestjs/common';
import { ApiBody, ApiExtraModels, ApiHeader, ApiOperation, ApiParam, ApiResponse } from '@nestjs/swagger';
import { refTo } from '../reading/model';
import { ReferralDetails } from '../referrals/details/referral-details.dto';
import { Submission } from '../referrals/submission.dto';
import { addition, ADDITION_MARK } from '../standard/addition';
import { STANDARD_VERSION } from '../standard/version';
import { type ErrorKind, ERRORS } from './api-error';
import { MAX_IDEMPOTENCY_KEY_LENGTH } from './read-request';
import {
  CreatedResponse,
  ErrorResponse,
  REFERRAL_ID,
  ReferralResponse,
  StatusResponse,
  SubmittedResponse,
} from './responses.dto';
import { SAMPLE_REFERRAL, SAMPLE_SUBMISSION } from './samples';

/** What the OpenAPI document says of each route. */

const version = { type: 'string', example: STANDARD_VERSION } as const;
const headers = { 'Accept-Version': { description: 'The version that answered.', schema: version } };

const isOurs = ({ code }: ErrorKind): boolean => code >= 'E1000';

function errorResponse(status: number, kinds: ErrorKind[]): MethodDecorator {
  const lines = kinds.map(
    (kind) => `- **${kind.code}**${isOurs(kind) ? ' (added)' : ''} ${kind.message.replace(/\.?$/, '.')} ${kind.when}`,
  );
  const examples = kinds.map(
    ({ code, message }) => [`${code} ${message}`, { value: { errorMessage: message, errorCode: code } }] as const,
  );
  return ApiResponse({
    status,
    headers,
    description: lines.join('\n'),
    content: { 'application/json': { schema: refTo(ErrorResponse), examples: Object.fromEntries(examples) } },
    ...(kinds.every(isOurs) && { [ADDITION_MARK]: true }),
  });
}

function answers(status: number, type: Type, description: string, errors: ErrorKind[]): MethodDecorator {
  const kinds = [...errors, ERRORS.version, ERRORS.tooManyRequests, ERRORS.internal, ERRORS.unavailable];
  const statuses = new Set(kinds.map((kind) => kind.status));
  return applyDecorators(
    ApiExtraModels(ErrorResponse),
    ApiHeader({ name: 'Accept-Version', description: 'The version of the standard to use.', schema: version }),
    ApiResponse({ status, type, description, headers }),
    ...[...statuses].map((each) =>
      errorResponse(
        each,
        kinds.filter((kind) => kind.status === each),
      ),
    ),
  );
}

const byId = ApiParam({ name: 'referralID', schema: { type: 'string', ...REFERRAL_ID } });
const BY_ID_ERRORS = [ERRORS.invalidKey, ERRORS.malformedRequest, ERRORS.notFound];

export const CreateOperation = (): MethodDecorator =>
  applyDecorators(
    ApiOperation({
      operationId: 'post-referrals',
      summary: 'Create a referral',
      description:
        'Stores the referral and returns the URL at which the clinician completes it. Nothing is sent on yet.',
    }),
    ApiHeader({
      name: 'Idempotency-Key',
      schema: { type: 'string', maxLength: MAX_IDEMPOTENCY_KEY_LENGTH },
      description: addition('Makes a retry safe: the same key and body give the same referral, with a fresh URL.')
        .description,
    }),
    ApiBody({
      type: ReferralDetails,
      examples: { cataract: { summary: 'A routine cataract', value: SAMPLE_REFERRAL } },
    }),
    answers(201, CreatedResponse, 'The referral is on disk.', [
      ERRORS.authenticationFailed,
      ERRORS.emptyBody,
      ERRORS.malformedJson,
      ERRORS.required,
      ERRORS.unreadable,
      ERRORS.odsCode,
      ERRORS.registrantNumber,
      ERRORS.tooLarge,
      ERRORS.badIdempotencyKey,
      ERRORS.idempotencyKeyReused,
    ]),
  );

export const StatusOperation = (): MethodDecorator =>
  applyDecorators(
    ApiOperation({
      operationId: 'get-referral-referralID-status',
      summary: 'Get a referral’s status',
      description: 'Poll this to learn how the referral ended.',
    }),
    byId,
    answers(200, StatusResponse, 'The status now.', BY_ID_ERRORS),
  );

export const ReadOperation = (): MethodDecorator =>
  applyDecorators(
    ApiOperation({
      operationId: 'get-referral',
      summary: 'Read a referral',
      ...addition('Returns the record as it stands, under the standard’s field names.'),
    }),
    byId,
    answers(200, ReferralResponse, 'The referral now.', BY_ID_ERRORS),
  );

export const SubmitOperation = (): MethodDecorator =>
  applyDecorators(
    ApiOperation({
      operationId: 'post-referral-submit',
      summary: 'Submit a referral',
      ...addition(
        'For a PMS with a completion screen of its own. Freezes the referral and releases it to the service.',
      ),
    }),
    byId,
    ApiBody({ type: Submission, examples: { routine: { summary: 'A routine referral', value: SAMPLE_SUBMISSION } } }),
    answers(200, SubmittedResponse, 'Submitted, now or by an earlier request like this one.', [
      ...BY_ID_ERRORS,
      ERRORS.malformedJson,
      ERRORS.tooLarge,
      ERRORS.unreadable,
      ERRORS.notReady,
      ERRORS.alreadyEnded,
      ERRORS.changedMeanwhile,
    ]),
  );
