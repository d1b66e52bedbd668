import { applyDecorators, type CanActivate, UseFilters, UseGuards } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { ReturnsHttpResult } from '../../platform/http/http-result';
import { refuseOtherFormats } from './formats';
import { OperationOutcomeFilter } from './operation-outcome.filter';

const jsonOnly: CanActivate = {
  canActivate(context) {
    const request = context.switchToHttp().getRequest<FastifyRequest<{ Params: Record<string, string | undefined> }>>();
    // The routes for a Binary and for an e-RS pack return a file.
    const servesFile = request.params.type === 'Binary' || request.params.referralID !== undefined;
    refuseOtherFormats(request, servesFile);
    return true;
  },
};

export const ForFhir = (): ClassDecorator =>
  applyDecorators(ApiTags('FHIR'), UseGuards(jsonOnly), UseFilters(OperationOutcomeFilter), ReturnsHttpResult());
