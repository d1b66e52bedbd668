import { Controller, Get, Param, Res } from '@nestjs/common';
import { ApiExcludeEndpoint } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { codeSystems } from '../../fhir/r4/code-systems';
import { Settings } from '../../platform/config/settings';
import { capabilityStatement } from './capability';
import { FhirError } from './fhir-error';
import { FhirReadService, R4_PATH } from './fhir-read.service';
import { sendResource } from './fhir-response';
import { ForFhir } from './fhir.decorators';
import { MetadataOperation } from './openapi-operations';
import { readOptionsOf } from './read-options';

/** These need no key: they hold nothing about a patient, and their addresses are their canonical URLs. */
@Controller(R4_PATH)
@ForFhir()
export class MetadataController {
  private readonly startedAt = new Date().toISOString();

  constructor(
    private readonly resources: FhirReadService,
    private readonly settings: Settings,
  ) {}

  @Get('metadata')
  @MetadataOperation('r4')
  metadata(@Res() reply: FastifyReply): void {
    sendResource(reply, capabilityStatement(this.resources.base, this.settings.operatorName, this.startedAt));
  }

  @Get('CodeSystem/:id')
  @ApiExcludeEndpoint()
  codeSystem(@Param('id') id: string, @Res() reply: FastifyReply): void {
    const system = codeSystems(this.resources.base).find((each) => each.id === id);
    if (!system) throw new FhirError(404, 'We publish no such code system.');
    sendResource(reply, system, { ...readOptionsOf(reply.request), subset: null });
  }
}
