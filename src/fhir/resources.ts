import { Injectable } from '@nestjs/common';
import type { Binary, Bundle, FhirResource } from 'fhir/r4';
import type { Client } from '../access/client.entity';
import { Settings } from '../config/settings';
import { Directory } from '../directory/directory';
import type { Attachment } from '../documents/attachment.entity';
import { Letters } from '../documents/letters';
import { Attachments } from '../referrals/attachments';
import { Referrals } from '../referrals/referrals';
import { referralBundle } from './r4/bundle';
import { attachmentBinary } from './r4/documents';
import { attachmentId, referralIdIn } from './r4/ids';
import { healthcareService, providerOrganization } from './r4/service';

export const R4_PATH = '/fhir/R4';

/** Finds what a provider may read. Nothing is stored as FHIR: each resource is derived when it is asked for. */
@Injectable()
export class FhirResources {
  readonly base: string;

  constructor(
    private readonly referrals: Referrals,
    private readonly directory: Directory,
    private readonly letters: Letters,
    private readonly attachments: Attachments,
    settings: Settings,
  ) {
    this.base = settings.publicUrl + R4_PATH;
  }

  async find(provider: Client, type: string, id: string): Promise<FhirResource | null> {
    if (type === 'HealthcareService') {
      const service = await this.directory.find(id);
      return service && provider.odsCodes.includes(service.odsCode) ? healthcareService(service, this.base) : null;
    }
    if (type === 'Organization' && provider.odsCodes.includes(id)) return providerOrganization(id);

    const referralId = referralIdIn(id);
    const bundle = referralId === null ? null : await this.bundle(provider, referralId);
    const held = [bundle, ...(bundle?.entry?.map(({ resource }) => resource) ?? [])];
    return held.find((resource) => resource?.resourceType === type && resource.id === id.toLowerCase()) ?? null;
  }

  /** The attachment whose Binary has this ID, if there is one. */
  async file(provider: Client, id: string): Promise<{ attachment: Attachment; binary: Binary } | null> {
    const referralId = referralIdIn(id);
    const referral = referralId === null ? null : await this.referrals.submittedTo(provider, referralId);
    const held = referral ? await this.attachments.list(referral.id) : [];
    const attachment = held.find((each) => attachmentId(each) === id.toLowerCase());
    return referral && attachment ? { attachment, binary: attachmentBinary(referral, attachment) } : null;
  }

  private async bundle(provider: Client, referralId: string): Promise<Bundle | null> {
    const referral = await this.referrals.submittedTo(provider, referralId);
    if (!referral) return null;
    const [service, letter, attachments] = await Promise.all([
      this.directory.find(referral.ending.service.id),
      this.letters.find(referralId),
      this.attachments.list(referralId),
    ]);
    if (!service || !letter) throw new Error('A submitted referral has lost its service or its letter.');
    return referralBundle(referral, { service, letter, attachments }, this.base);
  }
}
