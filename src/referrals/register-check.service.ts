import { Injectable } from '@nestjs/common';
import { RegisterService } from '../directory/register.service';
import { Settings } from '../platform/config/settings';
import { valueAt } from '../platform/parsing/paths';
import type { ParseResult } from '../platform/parsing/read-document';
import type { ReferralDetails } from './details/referral-details.dto';
import { RULES } from './details/validators';

export const PRACTICE_CODE = 'referrer.practice.ODSCode';
const REGISTRANT_NUMBER = 'referrer.registrantNumber';
const GP_CODE = 'GP.practice.ODSCode';

const OF_ORGANISATION = { unknown: 'is not in the ODS register', ended: 'is closed in the ODS register' };
const OF_REGISTRANT = { unknown: 'is not on the register', ended: 'is no longer registered' };

/** Looks a referral's codes up in the registers. */
@Injectable()
export class RegisterCheckService {
  constructor(
    private readonly registers: RegisterService,
    private readonly settings: Settings,
  ) {}

  /**
   * Adds to a reading's faults and warnings. A code that is as it was `before` is not looked up again,
   * so a later change to a register never stops a referral that is under way.
   */
  async applyTo(
    reading: ParseResult<ReferralDetails>,
    before?: ReferralDetails,
  ): Promise<ParseResult<ReferralDetails>> {
    const [faults, warnings] = [[...reading.faults], [...reading.warnings]];
    const toCheck = (field: string): string | null => {
      const code = valueAt(reading.value, field) as string | null;
      return faults.some((fault) => fault.field === field) || (before && valueAt(before, field) === code) ? null : code;
    };
    const { enforce } = this.settings;

    const practice = enforce.organisations && toCheck(PRACTICE_CODE);
    const ofPractice = practice ? await this.registers.organisation(practice) : 'current';
    if (ofPractice !== 'current') {
      const message = `This practice ${OF_ORGANISATION[ofPractice]}.`;
      faults.push({ field: PRACTICE_CODE, message, rule: RULES.inOdsRegister });
    }

    const number = enforce.registrants && toCheck(REGISTRANT_NUMBER);
    const ofNumber = number ? await this.registers.registrant(number) : 'current';
    if (ofNumber !== 'current') {
      faults.push({
        field: REGISTRANT_NUMBER,
        message: `This number ${OF_REGISTRANT[ofNumber]}.`,
        rule: RULES.registered,
      });
    }

    const gp = toCheck(GP_CODE);
    const ofGp = gp && (await this.registers.holdsGpPractices()) ? await this.registers.organisation(gp) : 'current';
    if (ofGp !== 'current')
      warnings.push({ field: GP_CODE, message: `This GP practice ${OF_ORGANISATION[ofGp]}. Check it.` });

    return { value: reading.value, faults, warnings };
  }
}
