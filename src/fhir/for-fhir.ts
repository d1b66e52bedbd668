import { applyDecorators, type CanActivate, UseFilters, UseGuards } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { OutcomeFilter } from './outcome.filter';
import { refuseOtherFormats } from './wire';

const jsonOnly: CanActivate = {
  canActivate(context) {
    refuseOtherFormats(context.switchToHttp().getRequest());
    return true;
  },
};

export const ForFhir = (): ClassDecorator =>
  applyDecorators(ApiTags('FHIR'), UseGuards(jsonOnly), UseFilters(OutcomeFilter));
