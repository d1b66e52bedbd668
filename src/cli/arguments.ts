import { InvalidArgumentError } from 'commander';
import { type Clinic, CLINIC_SPELLINGS, CLINICS } from '../clinical/code-lists';
import { ODS_CODE, ODS_CODE_FORM, tidyOdsCode } from '../clinical/identifiers';
import { SERVICE_ID, SERVICE_ID_FORM } from '../directory/service.entity';
import { Place } from '../reading/place';
import { cleanText, code } from '../reading/text';

const MAX_NAME_LENGTH = 200;

function refuse(expected: string): never {
  throw new InvalidArgumentError(`It must be ${expected}.`);
}

export function name(typed: string): string {
  const value = cleanText(typed).replace(/\s+/g, ' ');
  return value && value.length <= MAX_NAME_LENGTH ? value : refuse(`1 to ${MAX_NAME_LENGTH} characters`);
}

export function odsCode(typed: string): string {
  const value = tidyOdsCode(typed);
  return ODS_CODE.test(value) ? value : refuse(ODS_CODE_FORM);
}

export const serviceId = (typed: string): string => (SERVICE_ID.test(typed) ? typed : refuse(SERVICE_ID_FORM));

export const clinic = (typed: string): Clinic =>
  code<Clinic>(CLINICS, CLINIC_SPELLINGS).read(typed, new Place()) ??
  refuse(`one of ${Object.keys(CLINICS).join(', ')}`);

/** For a flag that may be given more than once. */
export const repeated =
  <T>(read: (typed: string) => T) =>
  (typed: string, earlier: T[] = []): T[] => [...new Set([...earlier, read(typed)])];
