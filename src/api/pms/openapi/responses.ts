import { applyDecorators } from '@nestjs/common';
import { ApiExtraModels, ApiHeader, ApiParam, ApiResponse, type ApiResponseOptions } from '@nestjs/swagger';
import { ADDITION_MARK } from '../../../platform/openapi/addition';
import { STANDARD_VERSION } from '../../../platform/openapi/version';
import { refTo } from '../../../platform/parsing/model';
import { type ErrorKind, ERRORS } from '../api-error';
import { ErrorResponse, REFERRAL_ID } from '../responses.dto';

/** Describes the headers and errors that all PMS routes share, for the OpenAPI document. */

const version = { type: 'string', example: STANDARD_VERSION } as const;
const headers = { 'Accept-Version': { description: 'The version that answered.', schema: version } };

const isAddedCode = ({ code }: ErrorKind): boolean => code >= 'E1000';

function errorResponse(status: number, kinds: ErrorKind[]): MethodDecorator {
  const lines = kinds.map(
    (kind) =>
      `- **${kind.code}**${isAddedCode(kind) ? ' (added)' : ''} ${kind.message.replace(/\.?$/, '.')} ${kind.when}`,
  );
  const examples = kinds.map(
    ({ code, message }) => [`${code} ${message}`, { value: { errorMessage: message, errorCode: code } }] as const,
  );
  return ApiResponse({
    status,
    headers,
    description: lines.join('\n'),
    content: { 'application/json': { schema: refTo(ErrorResponse), examples: Object.fromEntries(examples) } },
    ...(kinds.every(isAddedCode) && { [ADDITION_MARK]: true }),
  });
}

export function ApiResponses(success: ApiResponseOptions, errors: ErrorKind[]): MethodDecorator {
  const kinds = [...errors, ERRORS.version, ERRORS.tooManyRequests, ERRORS.internal, ERRORS.unavailable];
  const statuses = new Set(kinds.map((kind) => kind.status));
  return applyDecorators(
    ApiExtraModels(ErrorResponse),
    ApiHeader({ name: 'Accept-Version', description: 'The version of the standard to use.', schema: version }),
    ApiResponse({ ...success, headers }),
    ...[...statuses].map((each) =>
      errorResponse(
        each,
        kinds.filter((kind) => kind.status === each),
      ),
    ),
  );
}

export const byId = ApiParam({ name: 'referralID', schema: { type: 'string', ...REFERRAL_ID } });
export const BY_ID_ERRORS = [ERRORS.invalidKey, ERRORS.malformedRequest, ERRORS.notFound];
