import { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';
import { sendFile } from '../../attachments/file-response';
import { etagOf, type Versioned } from '../../fhir/r4/bundle';
import { binaryJson } from './binary-json';
import type { BinaryFile } from './fhir-read.service';
import { FHIR_JSON } from './fhir-request';
import { prefersJson } from './formats';
import { IN_FULL, isHeld, type ReadOptions } from './read-options';
import { applySubset, keeps } from './subset';
import { R4_SUBSETS, STU3_SUBSETS } from './summary-elements';

/** Answers with a resource, or with as much of it as the request asked for. */

const VERSIONS = {
  r4: { rules: R4_SUBSETS, bytesElement: 'data' },
  stu3: { rules: STU3_SUBSETS, bytesElement: 'content' },
};
type FhirVersion = keyof typeof VERSIONS;

/** Sets the headers that tell a resource's version, and answers 304 if the caller has it. Gives whether it did. */
function isNotModified(reply: FastifyReply, resource: Versioned, options: ReadOptions): boolean {
  const { versionId, lastUpdated } = resource.meta ?? {};
  if (versionId === undefined) return false;
  reply.header('ETag', etagOf(resource));
  if (lastUpdated) reply.header('Last-Modified', new Date(lastUpdated).toUTCString());
  if (!isHeld(options, resource)) return false;
  reply.status(304).send();
  return true;
}

export function sendResource(
  reply: FastifyReply,
  resource: Versioned,
  options = IN_FULL,
  version: FhirVersion = 'r4',
): void {
  if (isNotModified(reply, resource, options)) return;
  reply.type(FHIR_JSON).send(applySubset(resource, options.subset, VERSIONS[version].rules));
}

/** FHIR's rule: a Binary comes as its own bytes unless the caller asks for FHIR. */
export function sendBinary(
  reply: FastifyReply,
  { binary, file, bytes }: BinaryFile,
  options: ReadOptions,
  version: FhirVersion,
): void {
  if (isNotModified(reply.header('Vary', 'Accept'), binary, options)) return;
  if (!prefersJson(reply.request, file.mediaType)) {
    sendFile(reply, file, bytes);
    return;
  }
  const [{ subset }, { rules, bytesElement }] = [options, VERSIONS[version]];
  const resource = applySubset(binary, subset, rules);
  if (subset && !keeps(subset, 'Binary', bytesElement, rules)) {
    reply.type(FHIR_JSON).send(resource);
    return;
  }
  const json = binaryJson(resource, bytesElement, Buffer.isBuffer(bytes) ? [bytes] : bytes);
  reply.type(FHIR_JSON).send(Readable.from(json, { objectMode: false }));
}
