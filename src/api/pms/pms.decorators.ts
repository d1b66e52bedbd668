import { applyDecorators, Param, type PipeTransform, UseFilters, UseGuards } from '@nestjs/common';
import { ApiSecurity, ApiTags } from '@nestjs/swagger';
import { asUuid } from '../../platform/http/uuid';
import { ApiError, ERRORS } from './api-error';
import { ApiErrorFilter } from './api-error.filter';
import { PmsGuard, RefusesKeyWith } from './pms.guard';

/** What the controllers that a PMS calls have in common. */

export const ForPms = (): ClassDecorator =>
  applyDecorators(
    ApiTags('Referrals'),
    ApiSecurity('apikey'),
    UseGuards(PmsGuard),
    RefusesKeyWith(ERRORS.invalidKey),
    UseFilters(ApiErrorFilter),
  );

const asReferralId: PipeTransform<string, string> = {
  transform(sent) {
    const id = asUuid(sent);
    if (!id) throw new ApiError(ERRORS.malformedRequest, [{ field: 'referralID', message: 'Must be a UUID.' }]);
    return id;
  },
};

export const ReferralId = (): ParameterDecorator => Param('referralID', asReferralId);

export function found<T>(value: T | null): T {
  if (value === null) throw new ApiError(ERRORS.notFound);
  return value;
}
