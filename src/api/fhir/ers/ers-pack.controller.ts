import { Controller, Get, Param, Res, UseGuards } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { type ClientPrincipal, CurrentClient } from '../../../access/principal';
import { AuditService } from '../../../audit/audit.service';
import { asUuid } from '../../../platform/http/uuid';
import { FhirError } from '../fhir-error';
import { FhirReadService } from '../fhir-read.service';
import { ForFhir } from '../fhir.decorators';
import { ErsPackOperation } from '../openapi-operations';
import { ProviderGuard } from '../provider.guard';
import { isHead } from '../read-options';
import { ErsPackService } from './ers-pack.service';

@Controller('ers/packs')
@ForFhir()
@UseGuards(ProviderGuard)
export class ErsPackController {
  constructor(
    private readonly resources: FhirReadService,
    private readonly packs: ErsPackService,
    private readonly audit: AuditService,
  ) {}

  @Get(':referralID')
  @ErsPackOperation()
  async download(
    @CurrentClient() provider: ClientPrincipal,
    @Param('referralID') sentId: string,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const source = await this.resources.found(provider, asUuid(sentId));
    const { referralId, route } = source.progress;
    if (route !== 'ers')
      throw new FhirError(404, 'This referral was not sent to a service that is reached through e-RS.');

    await this.audit[isHead(reply.request) ? 'checked' : 'downloaded'](provider.actor, referralId, 'the e-RS pack');
    const pack = await this.packs.of(source);
    return reply
      .type('application/zip')
      .header('Content-Disposition', `attachment; filename="ers-${referralId}.zip"`)
      .send(pack);
  }
}
