import { Readable } from 'node:stream';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { sendFile } from '../documents/send-file';
import { charsetOf, header } from '../http/header';
import { readBody } from '../http/request-body';
import { decodeText } from '../reading/encoding';
import { binaryJson } from './binary-json';
import { FhirError, stale } from './fhir-error';
import { etagOf, type Versioned } from './r4/bundle';
import type { BinaryFile } from './resources';

/** FHIR's rules for HTTP: formats, versions and bodies. */

export const FHIR_JSON = 'application/fhir+json';

export const queryOf = ({ url }: FastifyRequest): URLSearchParams => new URLSearchParams(/\?(.*)/s.exec(url)?.[1]);

/** The formats that the caller would take. `_format` overrides `Accept`. */
const formatsOf = (request: FastifyRequest): string[] =>
  (queryOf(request).get('_format') ?? header(request, 'accept') ?? '')
    .toLowerCase()
    .split(',')
    .filter((format) => !/;\s*q=0(\.0*)?\s*$/.test(format));

const asksForJson = (request: FastifyRequest): boolean => formatsOf(request).some((format) => format.includes('json'));

export function refuseOtherFormats(request: FastifyRequest): void {
  const formats = formatsOf(request);
  if (formats.some((format) => /xml|turtle|ttl/.test(format)) && !formats.some((format) => /json|\*/.test(format))) {
    throw new FhirError(406, `This server speaks JSON only. Ask for ${FHIR_JSON}.`);
  }
}

const versionsIn = (etags: string): string[] => etags.split(',').map((etag) => etag.trim().replace(/^W\/|"/g, ''));

/** Sets the headers that tell a resource's version, and answers 304 if the caller has it. Gives whether it did. */
function isNotModified(reply: FastifyReply, resource: Versioned): boolean {
  const { versionId, lastUpdated } = resource.meta ?? {};
  if (versionId === undefined) return false;
  reply.header('ETag', etagOf(resource));
  if (lastUpdated) reply.header('Last-Modified', new Date(lastUpdated).toUTCString());
  const isHeld =
    reply.request.method === 'GET' && versionsIn(header(reply.request, 'if-none-match') ?? '').includes(versionId);
  if (isHeld) reply.status(304).send();
  return isHeld;
}

export function sendResource(reply: FastifyReply, resource: Versioned): void {
  if (!isNotModified(reply, resource)) reply.type(FHIR_JSON).send(resource);
}

/** FHIR's rule: a Binary comes as its own bytes unless the caller asks for FHIR. R4 calls them `data`, and STU3 `content`. */
export function sendBinary(
  reply: FastifyReply,
  { binary, file, bytes }: BinaryFile,
  element: 'data' | 'content',
): void {
  if (isNotModified(reply.header('Vary', 'Accept'), binary)) return;
  if (!asksForJson(reply.request)) {
    sendFile(reply, file, bytes);
    return;
  }
  const json = binaryJson(binary, element, Buffer.isBuffer(bytes) ? [bytes] : bytes);
  reply.type(FHIR_JSON).send(Readable.from(json, { objectMode: false }));
}

export const isLenient = (request: FastifyRequest): boolean =>
  /\bhandling\s*=\s*"?lenient/i.test(header(request, 'prefer') ?? '');

export function checkVersion(request: FastifyRequest, current: number): void {
  const etags = header(request, 'if-match');
  if (etags === null) throw new FhirError(400, 'An update needs If-Match, with the ETag of the version that you read.');
  if (!versionsIn(etags).includes(String(current))) throw stale();
}

export async function readResource(request: FastifyRequest, maxBytes: number): Promise<unknown> {
  if (/xml|turtle/i.test(header(request, 'content-type') ?? '')) throw new FhirError(415, `Send ${FHIR_JSON}.`);
  const source = decodeText(await readBody(request, maxBytes), charsetOf(request));
  try {
    return JSON.parse(source);
  } catch {
    throw new FhirError(400, 'The body is not JSON.');
  }
}
