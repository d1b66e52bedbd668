import { applyDecorators, UseFilters, UseGuards } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import { PageErrorFilter } from '../shared/page-error.filter';
import { SessionGuard } from './session.guard';

/** For a controller whose pages show a referral. */
export const ForSessions = (): ClassDecorator =>
  applyDecorators(ApiExcludeController(), UseGuards(SessionGuard), UseFilters(PageErrorFilter));
