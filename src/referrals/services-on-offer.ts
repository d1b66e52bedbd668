import { Injectable } from '@nestjs/common';
import { Directory } from '../directory/directory';
import type { Need } from '../directory/fit';
import { listingOf, type ServiceListing } from '../directory/service.entity';
import { ageOf, clinicOf } from './details/referral-details.dto';
import type { Referral } from './referral.entity';

export const needOf = ({ details, rejectedBy }: Referral): Need => ({
  clinic: clinicOf(details),
  urgency: details.urgent,
  age: ageOf(details),
  rejectedBy,
});

/** The one list that the page and a PMS both choose from. */
@Injectable()
export class ServicesOnOffer {
  constructor(private readonly directory: Directory) {}

  /** None, until the referral has a clinic type. */
  async to(referral: Referral): Promise<ServiceListing[]> {
    return clinicOf(referral.details) ? (await this.directory.fitting(needOf(referral))).map(listingOf) : [];
  }

  /** Whom to ring about an emergency. This does not wait for a clinic type. */
  async toTelephone(referral: Referral): Promise<{ name: string; number: string }[]> {
    return (await this.directory.fitting(needOf(referral))).flatMap(({ name, emergencyTelephone, telephone }) => {
      const number = emergencyTelephone ?? telephone;
      return number ? [{ name: emergencyTelephone ? name : `${name} (general line)`, number }] : [];
    });
  }
}
