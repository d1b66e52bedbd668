import { Injectable } from '@nestjs/common';
import { Directory } from '../directory/directory';
import type { Need } from '../directory/fit';
import { listingOf, type ServiceListing } from '../directory/service.entity';
import { ageOf, clinicOf, type ReferralDetails } from './details/referral-details.dto';

export const needOf = (details: ReferralDetails): Need => ({
  clinic: clinicOf(details),
  urgency: details.urgent,
  age: ageOf(details),
});

/** The one list that the page and a PMS both choose from. */
@Injectable()
export class ServicesOnOffer {
  constructor(private readonly directory: Directory) {}

  /** None, until the referral has a clinic type. */
  async to(details: ReferralDetails): Promise<ServiceListing[]> {
    return clinicOf(details) ? (await this.directory.fitting(needOf(details))).map(listingOf) : [];
  }

  /** Whom to ring about an emergency. This does not wait for a clinic type. */
  async toTelephone(details: ReferralDetails): Promise<{ name: string; number: string }[]> {
    return (await this.directory.fitting(needOf(details))).flatMap(({ name, emergencyTelephone, telephone }) => {
      const number = emergencyTelephone ?? telephone;
      return number ? [{ name: emergencyTelephone ? name : `${name} (general line)`, number }] : [];
    });
  }
}
