import { Injectable } from '@nestjs/common';
import type { Binary, FhirResource } from 'fhir/r4';
import type { Client } from '../../access/client.entity';
import type { ClientPrincipal } from '../../access/principal';
import { AttachmentService } from '../../attachments/attachment.service';
import type { StoredFile } from '../../attachments/file-response';
import { AuditService } from '../../audit/audit.service';
import { DirectoryService } from '../../directory/directory.service';
import { referralBundle, taskHistory, type Versioned } from '../../fhir/r4/bundle';
import { binaryOf } from '../../fhir/r4/documents';
import { referralIdIn, referralWith } from '../../fhir/r4/ids';
import { isProjected, pathTo, project, PROJECTIONS } from '../../fhir/r4/projection';
import { healthcareService, providerOrganization } from '../../fhir/r4/service';
import type { FhirSource } from '../../fhir/r4/source';
import { LetterService } from '../../letters/letter.service';
import { Settings } from '../../platform/config/settings';
import { SentReferralService } from '../../progress/sent-referral.service';
import { attachmentPartId } from '../../search/search-index.entity';
import { TriageService } from '../../triage/triage.service';
import { notFound, versionNotHeld } from './fhir-error';
import { hasBody, IN_FULL, type ReadOptions } from './read-options';

export const FHIR_PATH = '/fhir';
export const R4_PATH = `${FHIR_PATH}/R4`;

export interface BinaryFile {
  binary: Binary;
  file: StoredFile;
  bytes: Buffer | AsyncIterable<Buffer>;
}

/** One read of a part of a referral. */
interface Access {
  source: FhirSource;
  resource: Versioned;
  options: ReadOptions;
  /** For the audit trail. */
  what: string;
  /** Whether it holds the referral itself, as the request or the letter does, and not only something about it. */
  isReferral: boolean;
}

/** Finds what a provider may read, by ID. Whatever it may not read is not found. */
@Injectable()
export class FhirReadService {
  readonly base: string;

  constructor(
    private readonly sentReferrals: SentReferralService,
    private readonly directory: DirectoryService,
    private readonly letters: LetterService,
    private readonly attachments: AttachmentService,
    private readonly replies: TriageService,
    private readonly audit: AuditService,
    settings: Settings,
  ) {
    this.base = settings.publicUrl + R4_PATH;
  }

  async sources(provider: Client, referralIds: string[]): Promise<FhirSource[]> {
    return (await this.sentReferrals.sentTo(provider, referralIds)).map((sentReferral) => ({
      ...sentReferral,
      base: this.base,
    }));
  }

  async source(provider: Client, referralId: string | null): Promise<FhirSource | null> {
    const [source] = referralId === null ? [] : await this.sources(provider, [referralId]);
    return source ?? null;
  }

  async read(
    provider: ClientPrincipal,
    type: string,
    id: string,
    options = IN_FULL,
    version?: string,
  ): Promise<FhirResource> {
    const { resource, source } = await this.lookUp(provider, type, id);
    if (version !== undefined && version !== resource.meta?.versionId) throw versionNotHeld();
    const isReferral = type === 'Bundle' || type === 'ServiceRequest';
    if (source) await this.noteAccess(provider, { source, resource, options, what: pathTo(resource), isReferral });
    return resource;
  }

  /** Audits a read. It is receipt only if the referral itself goes out, and whole. */
  async noteAccess({ actor }: ClientPrincipal, { source, resource, options, what, isReferral }: Access): Promise<void> {
    const { id } = source.referral;
    if (!hasBody(options, resource)) return this.audit.checked(actor, id, what);
    await (resource.resourceType === 'Binary'
      ? this.audit.downloaded(actor, id, what)
      : this.audit.viewed(actor, id, what));
    if (isReferral && !options.subset) await this.replies.read([source.progress]);
  }

  /** Every version of a Task as a Bundle, or else the one that is named. */
  async history(
    provider: ClientPrincipal,
    taskId: string,
    options: ReadOptions,
    version?: string,
  ): Promise<FhirResource> {
    const source = await this.found(provider, referralWith('task', taskId));
    const history = taskHistory(source);
    const resource =
      version === undefined
        ? history
        : history.entry?.find((each) => each.resource?.meta?.versionId === version)?.resource;
    if (!resource) throw versionNotHeld();
    await this.noteAccess(provider, { source, resource, options, what: 'the Task’s history', isReferral: false });
    return resource;
  }

  async binary(provider: ClientPrincipal, sentId: string, options: ReadOptions): Promise<BinaryFile> {
    const id = sentId.toLowerCase();
    const source = await this.found(provider, referralIdIn(id));
    const document = PROJECTIONS.DocumentReference(source).find((each) => each.id === id);
    if (!document) throw notFound();
    const [binary, contents] = [binaryOf(document), await this.contentsOf(source, id)];
    const isReferral = referralWith('letter', id) !== null;
    await this.noteAccess(provider, { source, resource: binary, options, what: pathTo(binary), isReferral });
    return { binary, ...contents };
  }

  async found(provider: Client, referralId: string | null): Promise<FhirSource> {
    const source = await this.source(provider, referralId);
    if (!source) throw notFound();
    return source;
  }

  /** The source is null for a resource that belongs to no referral. */
  private async lookUp(
    provider: Client,
    type: string,
    id: string,
  ): Promise<{ resource: FhirResource; source: FhirSource | null }> {
    if (type === 'HealthcareService') {
      const service = await this.directory.find(id);
      if (!service || !provider.odsCodes.includes(service.odsCode)) throw notFound();
      return { resource: healthcareService(service, this.base), source: null };
    }
    if (type === 'Organization' && provider.odsCodes.includes(id))
      return { resource: providerOrganization(id), source: null };

    const source = await this.found(provider, type === 'Bundle' ? referralWith('request', id) : referralIdIn(id));
    const held = isProjected(type) ? project(source, type) : [];
    const resource =
      type === 'Bundle'
        ? referralBundle(source, await this.letters.get(source.referral.id))
        : held.find((each) => each.id === id.toLowerCase());
    if (!resource) throw notFound();
    return { resource, source };
  }

  private async contentsOf(source: FhirSource, id: string): Promise<Omit<BinaryFile, 'binary'>> {
    const attachment = source.attachments.find((each) => attachmentPartId(each) === id);
    if (attachment) return { file: { ...attachment, id }, bytes: this.attachments.bytesOf(attachment) };
    const reply = source.replies.find((each) => each.id === id);
    if (reply) return { file: reply, bytes: await this.sentReferrals.replyBytes(reply) };
    const bytes = await this.letters.get(source.referral.id);
    return { file: { id, mediaType: 'application/pdf', size: bytes.length }, bytes };
  }
}
