import { All, Controller, Get, HttpCode, Param, Post, Req, Res, UseGuards } from '@nestjs/common';
import { ApiExcludeEndpoint } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Bundle } from 'fhir/r4';
import { type ClientPrincipal, CurrentClient } from '../../access/principal';
import { header } from '../../platform/http/header';
import { readBody } from '../../platform/http/request-body';
import { FhirError, noSuchAddress, notAllowed } from './fhir-error';
import { FhirReadService, R4_PATH } from './fhir-read.service';
import { isLenient, queryOf } from './fhir-request';
import { sendBinary, sendResource } from './fhir-response';
import { ForFhir } from './fhir.decorators';
import { ReadResourceOperation, SearchOperation } from './openapi-operations';
import { ProviderGuard } from './provider.guard';
import { isHead, readOptionsOf } from './read-options';
import { FhirSearchService } from './search/fhir-search.service';
import { type Pair, readQuery } from './search/query';
import { isSearchable } from './search/searchable';
import { applySubset } from './subset';
import { R4_SUBSETS } from './summary-elements';

// The next link repeats the parameters in a URL, and Node takes 16 KB of request line and headers.
const MAX_SEARCH_BYTES = 12 * 1024;

type Path = Record<'type' | 'id' | 'version', string>;

/** What a provider reads. */
@Controller(R4_PATH)
@ForFhir()
@UseGuards(ProviderGuard)
export class FhirReadController {
  constructor(
    private readonly resources: FhirReadService,
    private readonly search: FhirSearchService,
  ) {}

  @Get(':type')
  @SearchOperation()
  find(
    @CurrentClient() provider: ClientPrincipal,
    @Param('type') type: string,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.sendMatches(provider, type, [], reply);
  }

  @Post(':type/_search')
  @HttpCode(200)
  @ApiExcludeEndpoint()
  async findByPost(
    @CurrentClient() provider: ClientPrincipal,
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
  async read(
    @CurrentClient() provider: ClientPrincipal,
    @Param() { type, id }: Path,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const options = readOptionsOf(reply.request);
    if (type === 'Binary') sendBinary(reply, await this.resources.binary(provider, id, options), options, 'r4');
    else sendResource(reply, await this.resources.read(provider, type, id, options), options);
  }

  @Get('Task/:id/_history')
  @ApiExcludeEndpoint()
  async history(
    @CurrentClient() provider: ClientPrincipal,
    @Param('id') id: string,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const options = readOptionsOf(reply.request);
    const history = (await this.resources.history(provider, id, options)) as Bundle;
    // As in a search, it is the Tasks that are cut down, and not the Bundle that lists them.
    const entry = history.entry?.map((each) => ({
      ...each,
      resource: each.resource && applySubset(each.resource, options.subset, R4_SUBSETS),
    }));
    sendResource(reply, { ...history, entry } as Bundle);
  }

  /** Only a Task's earlier versions are kept. */
  @Get(':type/:id/_history/:version')
  @ApiExcludeEndpoint()
  async readVersion(
    @CurrentClient() provider: ClientPrincipal,
    @Param() { type, id, version }: Path,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const options = readOptionsOf(reply.request);
    const resource = await (type === 'Task'
      ? this.resources.history(provider, id, options, version)
      : this.resources.read(provider, type, id, options, version));
    sendResource(reply, resource, options);
  }

  @All('*')
  @ApiExcludeEndpoint()
  anythingElse(@Req() { method }: FastifyRequest): never {
    throw method === 'GET' || method === 'HEAD' ? noSuchAddress() : notAllowed();
  }

  private async sendMatches(
    provider: ClientPrincipal,
    type: string,
    posted: Pair[],
    reply: FastifyReply,
  ): Promise<void> {
    if (!isSearchable(type)) throw new FhirError(404, 'This type cannot be searched. GET metadata says which can.');

    const query = readQuery(type, [...queryOf(reply.request), ...posted], isLenient(reply.request));
    sendResource(reply, await this.search.run(provider, query, isHead(reply.request)));
  }
}
