import { Readable } from 'node:stream';
import { All, Controller, Get, Headers, Param, Res, UseFilters, UseGuards } from '@nestjs/common';
import { ApiExcludeEndpoint, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Caller } from '../access/caller';
import { Client } from '../access/client.entity';
import { sendAttachment } from '../documents/send-attachment';
import { Attachments } from '../referrals/attachments';
import { binaryJson } from './binary-json';
import { ReadResourceOperation } from './operations';
import { FHIR_JSON, FhirError, OutcomeFilter } from './outcome.filter';
import { ProviderGuard } from './provider.guard';
import { clinicTypeCodeSystem } from './r4/clinic-types';
import { FhirResources, R4_PATH } from './resources';

@Controller(R4_PATH)
@ApiTags('FHIR')
@UseFilters(OutcomeFilter)
export class FhirController {
  constructor(
    private readonly resources: FhirResources,
    private readonly attachments: Attachments,
  ) {}

  /** Needs no key: this address is the code system's canonical URL, and it holds nothing about a patient. */
  @Get('CodeSystem/clinic-type')
  @ApiExcludeEndpoint()
  clinicTypes(@Res() reply: FastifyReply): void {
    reply.type(FHIR_JSON).send(clinicTypeCodeSystem(this.resources.base));
  }

  @Get(':type/:id')
  @UseGuards(ProviderGuard)
  @ReadResourceOperation()
  async read(
    @Caller() provider: Client,
    @Param() { type, id }: Record<'type' | 'id', string>,
    @Headers() { accept = '' }: Record<string, string | undefined>,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    // FHIR's rule: a Binary comes as its own bytes unless the caller asks for FHIR.
    const wantsBytes = !/application\/(fhir\+)?json/i.test(accept);
    const file = type === 'Binary' ? await this.resources.file(provider, id) : null;
    if (file) {
      const bytes = this.attachments.bytesOf(file.attachment);
      if (wantsBytes) sendAttachment(reply, file.attachment, bytes);
      else reply.type(FHIR_JSON).send(Readable.from(binaryJson(file.binary, bytes), { objectMode: false }));
      return;
    }

    const resource = await this.resources.find(provider, type, id);
    if (!resource) throw new FhirError(404, 'No such resource has been sent to your organisations.');

    if (resource.resourceType === 'Binary' && wantsBytes) {
      reply.type(resource.contentType).send(Buffer.from(resource.data ?? '', 'base64'));
    } else {
      reply.type(FHIR_JSON).send(resource);
    }
  }

  @All('*')
  @UseGuards(ProviderGuard)
  @ApiExcludeEndpoint()
  anythingElse(): never {
    throw new FhirError(404, 'This API reads by type and ID, as in GET Bundle/{referralID}.');
  }
}
