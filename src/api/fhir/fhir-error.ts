import type { Problem } from '../../platform/parsing/parse-context';

export const ISSUE_CODES = {
  400: 'invalid',
  401: 'login',
  404: 'not-found',
  405: 'not-supported',
  406: 'not-supported',
  412: 'conflict',
  413: 'too-long',
  415: 'not-supported',
  422: 'business-rule',
  429: 'throttled',
  500: 'exception',
  503: 'transient',
} as const;

export class FhirError extends Error {
  /** Each `field` is a FHIRPath, or is empty. */
  readonly problems: Problem[];

  constructor(
    readonly status: keyof typeof ISSUE_CODES,
    problems: string | Problem[],
  ) {
    super(ISSUE_CODES[status]);
    this.problems = typeof problems === 'string' ? [{ field: '', message: problems }] : problems;
  }
}

export const notFound = (): FhirError => new FhirError(404, 'No such resource has been sent to your organisations.');

export const versionNotFound = (): FhirError => new FhirError(404, 'That version is not held.');

export const noSuchAddress = (): FhirError =>
  new FhirError(404, 'There is nothing at this address. GET metadata says what there is.');

export const notAllowed = (): FhirError =>
  new FhirError(405, 'You can update a Task, and create or update an Appointment or a reply’s DocumentReference.');

export const versionConflict = (): FhirError =>
  new FhirError(412, 'The resource has changed. Read it again, and send its new ETag in If-Match.');

export const unprocessable = (field: string, message: string): FhirError => new FhirError(422, [{ field, message }]);
