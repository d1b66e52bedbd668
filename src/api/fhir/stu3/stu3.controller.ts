import { All, Controller, Get, Param, Req, Res, UseGuards } from '@nestjs/common';
import { ApiExcludeEndpoint } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { type ClientPrincipal, CurrentClient } from '../../../access/principal';
import { FhirError, noSuchAddress } from '../fhir-error';
import { FhirReadService } from '../fhir-read.service';
import { isLenient, queryOf } from '../fhir-request';
import { sendBinary, sendResource } from '../fhir-response';
import { ForFhir } from '../fhir.decorators';
import { Stu3ReadOperation, Stu3SearchOperation } from '../openapi-operations';
import { ProviderGuard } from '../provider.guard';
import { isHead, readOptionsOf } from '../read-options';
import { STU3_PATH, Stu3Service } from './stu3.service';

@Controller(STU3_PATH)
@ForFhir()
@UseGuards(ProviderGuard)
export class Stu3Controller {
  constructor(
    private readonly resources: Stu3Service,
    private readonly r4: FhirReadService,
  ) {}

  @Get('Patient')
  @Stu3SearchOperation()
  async find(@CurrentClient() provider: ClientPrincipal, @Res() reply: FastifyReply): Promise<void> {
    const { request } = reply;
    sendResource(
      reply,
      await this.resources.patients(provider, [...queryOf(request)], isLenient(request), isHead(request)),
    );
  }

  @Get(':type/:id')
  @Stu3ReadOperation()
  async read(
    @CurrentClient() provider: ClientPrincipal,
    @Param() { type, id }: Record<'type' | 'id', string>,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const options = readOptionsOf(reply.request);
    if (type === 'Binary') sendBinary(reply, await this.r4.binary(provider, id, options), options, 'stu3');
    else sendResource(reply, await this.resources.read(provider, type, id, options), options, 'stu3');
  }

  @All('*')
  @ApiExcludeEndpoint()
  anythingElse(@Req() { method }: FastifyRequest): never {
    throw method === 'GET' || method === 'HEAD'
      ? noSuchAddress()
      : new FhirError(405, 'STU3 is read-only. Reply through R4.');
  }
}
