import type { Settings } from '../platform/config/settings';

/** Where our FHIR resources are served, which is also how a resource refers to another. */

export const FHIR_PATH = '/fhir';
export const R4_PATH = `${FHIR_PATH}/R4`;
export const FHIR_JSON = 'application/fhir+json';

export const r4BaseUrl = ({ publicUrl }: Settings): string => publicUrl + R4_PATH;
