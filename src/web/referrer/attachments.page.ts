import { Injectable } from '@nestjs/common';
import { AttachmentLabel, MAX_DESCRIPTION_LENGTH } from '../../attachments/attachment-label.dto';
import { AttachmentService } from '../../attachments/attachment.service';
import { MAX_FILE_MB, MAX_FILES } from '../../attachments/file-limits';
import { FILE_TYPES_IN_WORDS } from '../../attachments/file-types';
import { ATTACHMENT_EYES } from '../../clinical/code-lists';
import { type HttpResult, redirectTo } from '../../platform/http/http-result';
import { readDocument } from '../../platform/parsing/read-document';
import { InvalidInput } from '../../referrals/referral.errors';
import { ReferralService } from '../../referrals/referral.service';
import { errorsView, type FormFailure, tryForm } from '../shared/form-failure';
import { optionsFrom } from './forms/questions';
import type { PageContext } from './page-context';
import { ReferralPageRenderer } from './referral-page-renderer';
import { fileView } from './summary-view';

const LABEL_MESSAGES: Record<string, string> = {
  eye: 'Select which eye the file shows',
  description: `Describe the file, in ${MAX_DESCRIPTION_LENGTH} characters or fewer`,
};

function labelIn({ answers: { eye, description }, file }: PageContext): AttachmentLabel {
  const { value, faults } = readDocument(AttachmentLabel, Object.entries({ eye, description }));
  if (faults.length === 0) return value;
  throw new InvalidInput([
    ...faults.map(({ field }) => ({ field, message: LABEL_MESSAGES[field] ?? '' })),
    // A page cannot refill a file input, so the file must be selected again.
    { field: 'file', message: file.name ? 'Select the file again' : 'Select a file' },
  ]);
}

/** The page that lists a draft's files, with a form to add another. */
@Injectable()
export class AttachmentsPage {
  constructor(
    private readonly attachments: AttachmentService,
    private readonly referrals: ReferralService,
    private readonly renderer: ReferralPageRenderer,
  ) {}

  async show(context: PageContext): Promise<HttpResult> {
    return context.referral.ending ? redirectTo(context.path) : this.render(context);
  }

  add(context: PageContext): Promise<HttpResult> {
    return this.save(context, async () => {
      const label = labelIn(context);
      await this.attachments.add(context.principal, context.referral, context.file, () => label);
    });
  }

  /** Removing a file that has already gone is harmless. */
  remove(context: PageContext, id: string): Promise<HttpResult> {
    return this.save(context, async () => {
      await this.attachments.remove(context.principal, context.referral.id, id);
    });
  }

  private async save(context: PageContext, action: () => Promise<void>): Promise<HttpResult> {
    const failure = await tryForm(action);
    if (!failure) return redirectTo(`${context.path}/attachments`);
    return this.render(
      { ...context, referral: await this.referrals.get(context.principal, context.referral.id) },
      failure,
    );
  }

  private async render(context: PageContext, failure?: FormFailure): Promise<HttpResult> {
    const view = {
      files: (await this.attachments.list(context.principal, context.referral)).map(fileView),
      eyes: optionsFrom(ATTACHMENT_EYES),
      limits: `${FILE_TYPES_IN_WORDS}. Up to ${MAX_FILE_MB} MB each, and ${MAX_FILES} files`,
      ...errorsView(failure?.problems ?? []),
    };
    return this.renderer.render(context, 'attachments', view, failure?.status);
  }
}
