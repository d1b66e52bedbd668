import { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import { ZipFile } from 'yazl';
import type { ClientPrincipal } from '../../../access/principal';
import { attachmentTitle } from '../../../attachments/attachment-summary';
import { AttachmentService } from '../../../attachments/attachment.service';
import { extensionOf, type MediaType } from '../../../attachments/file-types';
import { AuditService } from '../../../audit/audit.service';
import { ersFileFault } from '../../../clinical/ers';
import { ErsCodeService } from '../../../directory/ers-code.service';
import { instructionsFor } from '../../../fhir/ers/instructions';
import { ersDocument, ersReferralRequest, type PackedFile } from '../../../fhir/ers/resources';
import type { FhirSource } from '../../../fhir/r4/source';
import { LetterService } from '../../../letters/letter.service';
import { FhirError } from '../fhir-error';
import { FhirReadService } from '../fhir-read.service';

type WithBytes = PackedFile & { bytes: () => AsyncIterable<Buffer> | Buffer[] };

/**
 * Describes one file of the pack. `name` is never a user's text, and it includes the referral's ID so that two
 * patients' files cannot be confused.
 */
function packedFile(
  name: string,
  mediaType: MediaType,
  size: number,
  title: string,
  bytes: WithBytes['bytes'],
): WithBytes {
  const extension = extensionOf(mediaType);
  const fault = ersFileFault(extension, size);
  return { path: `${fault ? 'not-for-ers' : 'attach'}/${name}.${extension}`, title, size, fault, bytes };
}

@Injectable()
export class ErsPackService {
  constructor(
    private readonly codes: ErsCodeService,
    private readonly letters: LetterService,
    private readonly attachments: AttachmentService,
    private readonly resources: FhirReadService,
    private readonly audit: AuditService,
  ) {}

  async download(
    provider: ClientPrincipal,
    id: string | null,
    isHead: boolean,
  ): Promise<{ fileName: string; zip: Readable }> {
    const source = await this.resources.requireSource(provider, id);
    const { referralId, route } = source.progress;
    if (route !== 'ers')
      throw new FhirError(404, 'This referral was not sent to a service that is reached through e-RS.');
    await this.audit[isHead ? 'checked' : 'downloaded'](provider.actor, referralId, 'the e-RS pack');
    return { fileName: `ers-${referralId}.zip`, zip: await this.zipOf(provider, source) };
  }

  /** Returns the pack as a ZIP stream, which is built as it is read. */
  private async zipOf(provider: ClientPrincipal, source: FhirSource): Promise<Readable> {
    const { id, details } = source.referral;
    const choice = await this.codes.choiceFor(details.urgent, source.progress.clinic);
    const letter = await this.letters.get(provider, source.referral);
    const files = [
      packedFile(`letter-${id}`, 'application/pdf', letter.length, 'Referral letter', () => [letter]),
      ...source.attachments.map((each, index) =>
        packedFile(`file-${index + 1}-${each.eye}-${id}`, each.mediaType, each.size, attachmentTitle(each), () =>
          this.attachments.bytesOf(each),
        ),
      ),
    ];

    const zip = new ZipFile();
    const output = zip.outputStream as Readable;
    // An error destroys the stream, so that a pack with a truncated file cannot look complete.
    const fail = (error: Error): void => void output.destroy(error);
    const addJson = (path: string, value: object): void => {
      zip.addBuffer(Buffer.from(`${JSON.stringify(value, null, 2)}\n`), path);
    };
    zip.on('error', fail);
    zip.addBuffer(Buffer.from(instructionsFor(source, choice, files)), 'README.txt');
    addJson('choices.json', choice);
    addJson('fhir/ReferralRequest.json', ersReferralRequest(source, choice, files));
    files.forEach((file, index) => {
      addJson(`fhir/DocumentReference-${index + 1}.json`, ersDocument(source, file, index));
      zip.addReadStreamLazy(file.path, { size: file.size, compress: false }, (use) => {
        use(null, Readable.from(file.bytes(), { objectMode: false }).on('error', fail));
      });
    });
    zip.end();
    return output;
  }
}
