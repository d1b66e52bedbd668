import { All, Controller, Get, HttpCode, Param, Post, Req, Res, UseGuards } from '@nestjs/common';
import { ApiExcludeEndpoint } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Caller, type KeyHolder } from '../access/caller';
import { header } from '../http/header';
import { readBody } from '../http/request-body';
import { FhirError, noSuchAddress, notAllowed } from './fhir-error';
import { ForFhir } from './for-fhir';
import { ReadResourceOperation, SearchOperation } from './operations';
import { ProviderGuard } from './provider.guard';
import { FhirResources, R4_PATH } from './resources';
import { type Pair, readQuery } from './search/query';
import { Search } from './search/search';
import { isSearchable } from './search/searchable';
import { isLenient, queryOf, sendBinary, sendResource } from './wire';

// The next link repeats the parameters in a URL, and Node takes 16 KB of request line and headers.
const MAX_SEARCH_BYTES = 12 * 1024;

type Path = Record<'type' | 'id' | 'version', string>;

/** What a provider reads. */
@Controller(R4_PATH)
@ForFhir()
@UseGuards(ProviderGuard)
export class FhirController {
  constructor(
    private readonly resources: FhirResources,
    private readonly search: Search,
  ) {}

  @Get(':type')
  @SearchOperation()
  find(@Caller() provider: KeyHolder, @Param('type') type: string, @Res() reply: FastifyReply): Promise<void> {
    return this.sendMatches(provider, type, [], reply);
  }

  @Post(':type/_search')
  @HttpCode(200)
  @ApiExcludeEndpoint()
  async findByPost(
    @Caller() provider: KeyHolder,
    @Param('type') type: string,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const body = (await readBody(reply.request, MAX_SEARCH_BYTES)).toString();
    if (body !== '' && !/^application\/x-www-form-urlencoded/i.test(header(reply.request, 'content-type') ?? '')) {
      throw new FhirError(415, 'Send the parameters as application/x-www-form-urlencoded.');
    }
    await this.sendMatches(provider, type, [...new URLSearchParams(body)], reply);
  }

  @Get(':type/:id')
  @ReadResourceOperation()
  async read(@Caller() provider: KeyHolder, @Param() { type, id }: Path, @Res() reply: FastifyReply): Promise<void> {
    if (type === 'Binary') sendBinary(reply, await this.resources.binary(provider, id), 'data');
    else sendResource(reply, await this.resources.read(provider, type, id));
  }

  @Get('Task/:id/_history')
  @ApiExcludeEndpoint()
  async history(@Caller() provider: KeyHolder, @Param('id') id: string, @Res() reply: FastifyReply): Promise<void> {
    sendResource(reply, await this.resources.history(provider, id));
  }

  /** Only a Task's earlier versions are kept. */
  @Get(':type/:id/_history/:version')
  @ApiExcludeEndpoint()
  async readVersion(
    @Caller() provider: KeyHolder,
    @Param() { type, id, version }: Path,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const versions =
      type === 'Task'
        ? ((await this.resources.history(provider, id)).entry ?? []).map(({ resource }) => resource)
        : [await this.resources.read(provider, type, id)];
    const resource = versions.find((each) => each?.meta?.versionId === version);
    if (!resource) throw new FhirError(404, 'That version is not held.');
    sendResource(reply, resource);
  }

  @All('*')
  @ApiExcludeEndpoint()
  anythingElse(@Req() { method }: FastifyRequest): never {
    throw method === 'GET' ? noSuchAddress() : notAllowed();
  }

  private async sendMatches(provider: KeyHolder, type: string, posted: Pair[], reply: FastifyReply): Promise<void> {
    if (!isSearchable(type)) throw new FhirError(404, 'This type cannot be searched. GET metadata says which can.');

    const query = readQuery(type, [...queryOf(reply.request), ...posted], isLenient(reply.request));
    sendResource(reply, await this.search.run(provider, query));
  }
}
