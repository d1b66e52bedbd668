import { Injectable } from '@nestjs/common';
import type { Binary, Bundle, FhirResource } from 'fhir/r4';
import type { KeyHolder } from '../access/caller';
import type { Client } from '../access/client.entity';
import { Audit } from '../audit/audit';
import { Settings } from '../config/settings';
import { Directory } from '../directory/directory';
import { Letters } from '../documents/letters';
import type { StoredFile } from '../documents/send-file';
import { Attachments } from '../referrals/attachments';
import { Dossiers } from '../referrals/progress/dossiers';
import { attachmentPartId } from '../referrals/progress/part.entity';
import { ProviderReplies } from '../referrals/progress/provider-replies';
import { notFound } from './fhir-error';
import { referralBundle, taskHistory } from './r4/bundle';
import { binaryOf } from './r4/documents';
import { referralIdIn, referralWith } from './r4/ids';
import { isProjected, pathTo, project, PROJECTIONS } from './r4/projection';
import { healthcareService, providerOrganization } from './r4/service';
import type { Source } from './r4/source';

export const FHIR_PATH = '/fhir';
export const R4_PATH = `${FHIR_PATH}/R4`;

export interface BinaryFile {
  binary: Binary;
  file: StoredFile;
  bytes: Buffer | AsyncIterable<Buffer>;
}

/** Finds what a provider may read, by ID. Whatever it may not read is not found. */
@Injectable()
export class FhirResources {
  readonly base: string;

  constructor(
    private readonly dossiers: Dossiers,
    private readonly directory: Directory,
    private readonly letters: Letters,
    private readonly attachments: Attachments,
    private readonly replies: ProviderReplies,
    private readonly audit: Audit,
    settings: Settings,
  ) {
    this.base = settings.publicUrl + R4_PATH;
  }

  async sources(provider: Client, referralIds: string[]): Promise<Source[]> {
    return (await this.dossiers.sentTo(provider, referralIds)).map((dossier) => ({ ...dossier, base: this.base }));
  }

  async source(provider: Client, referralId: string | null): Promise<Source | null> {
    const [source] = referralId === null ? [] : await this.sources(provider, [referralId]);
    return source ?? null;
  }

  async read(provider: KeyHolder, type: string, id: string): Promise<FhirResource> {
    if (type === 'HealthcareService') {
      const service = await this.directory.find(id);
      if (!service || !provider.odsCodes.includes(service.odsCode)) throw notFound();
      return healthcareService(service, this.base);
    }
    if (type === 'Organization' && provider.odsCodes.includes(id)) return providerOrganization(id);

    const source = await this.found(provider, type === 'Bundle' ? referralWith('request', id) : referralIdIn(id));
    const held = isProjected(type) ? project(source, type) : [];
    const resource =
      type === 'Bundle'
        ? referralBundle(source, await this.letters.get(source.referral.id))
        : held.find((each) => each.id === id.toLowerCase());
    if (!resource) throw notFound();
    await this.audit.viewed(provider.actor, source.referral.id, pathTo(resource));
    if (type === 'Bundle' || type === 'ServiceRequest') await this.noteRead([source]);
    return resource;
  }

  /** A provider has received a referral once it has been given its ServiceRequest or its letter. */
  noteRead(sources: Source[]): Promise<void> {
    return this.replies.read(sources.map(({ progress }) => progress));
  }

  async history(provider: KeyHolder, taskId: string): Promise<Bundle> {
    const source = await this.found(provider, referralWith('task', taskId));
    await this.audit.viewed(provider.actor, source.referral.id, 'the Task’s history');
    return taskHistory(source);
  }

  async binary(provider: KeyHolder, sentId: string): Promise<BinaryFile> {
    const id = sentId.toLowerCase();
    const source = await this.found(provider, referralIdIn(id));
    const document = PROJECTIONS.DocumentReference(source).find((each) => each.id === id);
    if (!document) throw notFound();
    const binary = binaryOf(document);
    await this.audit.downloaded(provider.actor, source.referral.id, pathTo(binary));

    const attachment = source.attachments.find((each) => attachmentPartId(each) === id);
    if (attachment) return { binary, file: { ...attachment, id }, bytes: this.attachments.bytesOf(attachment) };
    const reply = source.replies.find((each) => each.id === id);
    if (reply) return { binary, file: reply, bytes: await this.dossiers.replyBytes(reply) };
    const bytes = await this.letters.get(source.referral.id);
    await this.noteRead([source]);
    return { binary, file: { id, mediaType: 'application/pdf', size: bytes.length }, bytes };
  }

  async found(provider: Client, referralId: string | null): Promise<Source> {
    const source = await this.source(provider, referralId);
    if (!source) throw notFound();
    return source;
  }
}
