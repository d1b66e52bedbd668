import type { FastifyRequest } from 'fastify';
import type { Versioned } from '../../fhir/r4/bundle';
import { header } from '../../platform/http/header';
import { versionsIn } from './etags';
import { FhirError } from './fhir-error';
import { isLenient, queryOf } from './fhir-request';
import { readSubset, type Subset } from './subset';

/** How much of a resource a request asks for. It decides what is sent, what is audited, and whether that is receipt. */
export interface ReadOptions {
  isHead: boolean;
  /** From If-None-Match. */
  heldVersions: string[];
  subset: Subset | null;
}

export const IN_FULL: ReadOptions = { isHead: false, heldVersions: [], subset: null };

export const isHead = ({ method }: FastifyRequest): boolean => method === 'HEAD';

export function readOptionsOf(request: FastifyRequest): ReadOptions {
  const pairs = [...queryOf(request)];
  if (pairs.some(([name, value]) => name === '_summary' && value === 'count'))
    throw new FhirError(400, '_summary: Only a search can be counted.');
  return {
    isHead: isHead(request),
    heldVersions: versionsIn(header(request, 'if-none-match')),
    subset: readSubset(pairs, isLenient(request)),
  };
}

export const isHeld = ({ heldVersions }: ReadOptions, { meta }: Versioned): boolean =>
  meta?.versionId !== undefined && heldVersions.includes(meta.versionId);

export const hasBody = (options: ReadOptions, resource: Versioned): boolean =>
  !options.isHead && !isHeld(options, resource);
