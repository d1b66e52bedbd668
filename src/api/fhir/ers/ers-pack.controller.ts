import { Controller, Get, Param, Req, UseGuards } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { CurrentClient } from '../../../access/current-client.decorator';
import type { ClientPrincipal } from '../../../access/principal';
import type { HttpResult } from '../../../platform/http/http-result';
import { asUuid } from '../../../platform/http/uuid';
import { ForFhir } from '../fhir.decorators';
import { ErsPackOperation } from '../openapi-operations';
import { ProviderGuard } from '../provider.guard';
import { isHead } from '../read-options';
import { ErsPackService } from './ers-pack.service';

@Controller('ers/packs')
@ForFhir()
@UseGuards(ProviderGuard)
export class ErsPackController {
  constructor(private readonly packs: ErsPackService) {}

  @Get(':referralID')
  @ErsPackOperation()
  async download(
    @CurrentClient() provider: ClientPrincipal,
    @Param('referralID') id: string,
    @Req() request: FastifyRequest,
  ): Promise<HttpResult> {
    const { fileName, zip } = await this.packs.download(provider, asUuid(id), isHead(request));
    return {
      headers: { 'Content-Type': 'application/zip', 'Content-Disposition': `attachment; filename="${fileName}"` },
      body: zip,
    };
  }
}
