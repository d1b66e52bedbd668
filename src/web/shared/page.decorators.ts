import { applyDecorators, UseFilters } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import { ReturnsHttpResult } from '../../platform/http/http-result';
import { PageErrorFilter } from './page-error.filter';

/** Marks a controller whose routes return pages, and whose errors are pages too. */
export const ForPages = (): ClassDecorator =>
  applyDecorators(ApiExcludeController(), UseFilters(PageErrorFilter), ReturnsHttpResult());
