import type { PipeTransform } from '@nestjs/common';
import { asUuid } from '../http/uuid';
import { ApiError, ERRORS } from './api-error';

export class ReferralIdPipe implements PipeTransform<string, string> {
  transform(sent: string): string {
    const id = asUuid(sent);
    if (!id) throw new ApiError(ERRORS.malformedRequest, [{ field: 'referralID', message: 'Must be a UUID.' }]);
    return id;
  }
}
