import { applyDecorators, UseFilters, UseGuards } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import { PageErrorFilter } from '../shared/page-error.filter';
import { VisitGuard } from './session.guard';

/** For a controller whose pages show a referral. */
export const ForVisits = (): ClassDecorator =>
  applyDecorators(ApiExcludeController(), UseGuards(VisitGuard), UseFilters(PageErrorFilter));
