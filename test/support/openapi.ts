import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import addFormats from 'ajv-formats';
import Ajv from 'ajv/dist/2020';
import { parse } from 'yaml';
import { ROOT } from './process';

export const OPENAPI_FILE = join(ROOT, 'openapi/eers.yaml');
export const OPENAPI = parse(readFileSync(OPENAPI_FILE, 'utf8'));

const ajv = addFormats(new Ajv({ strict: false })).addSchema(OPENAPI, 'eers');

export const schemaErrors = (schema: string, value: unknown) =>
  ajv.validate(`eers#/components/schemas/${schema}`, value) ? [] : ajv.errors;
