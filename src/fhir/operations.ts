import { applyDecorators } from '@nestjs/common';
import { ApiOperation, ApiParam, ApiResponse, ApiSecurity } from '@nestjs/swagger';
import { MEDIA_TYPES } from '../documents/file-types';
import { addition } from '../standard/addition';
import { FHIR_JSON } from './outcome.filter';

const TYPES = [
  'Bundle',
  'ServiceRequest',
  'DocumentReference',
  'Binary',
  'Patient',
  'Practitioner',
  'PractitionerRole',
  'Organization',
  'HealthcareService',
];

const content = { [FHIR_JSON]: { schema: { type: 'object' } } };
const files = Object.fromEntries(MEDIA_TYPES.map((type) => [type, { schema: { type: 'string', format: 'binary' } }]));

const OUTCOMES = {
  401: 'The key is missing, unknown or revoked.',
  404: 'There is no such resource, or it is not this provider’s to see.',
  429: 'The client is over its limit.',
  500: 'A fault of ours.',
  503: 'The database is away.',
};

/** What the OpenAPI document says of the FHIR read. */
export const ReadResourceOperation = (): MethodDecorator =>
  applyDecorators(
    ApiOperation({
      operationId: 'get-fhir-r4-resource',
      summary: 'Read a submitted referral as UK Core R4',
      ...addition(
        'For a provider’s key. A Bundle and a ServiceRequest have the referral’s ID; references give the rest.',
      ),
    }),
    ApiSecurity('apikey'),
    ApiSecurity('bearer'),
    ApiParam({ name: 'type', schema: { type: 'string', enum: TYPES } }),
    ApiParam({ name: 'id', schema: { type: 'string' } }),
    ApiResponse({
      status: 200,
      description: 'The resource. A Binary is its bytes unless `Accept` asks for JSON.',
      content: { ...content, ...files },
    }),
    ...Object.entries(OUTCOMES).map(([status, when]) =>
      ApiResponse({ status: Number(status), description: `${when} The body is an OperationOutcome.`, content }),
    ),
  );
