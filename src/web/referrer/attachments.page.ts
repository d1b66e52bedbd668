import { Injectable } from '@nestjs/common';
import { AttachmentLabel, MAX_DESCRIPTION_LENGTH } from '../../attachments/attachment-label.dto';
import { AttachmentLabelService } from '../../attachments/attachment-label.service';
import { AttachmentService } from '../../attachments/attachment.service';
import { MAX_FILE_MB, MAX_FILES } from '../../attachments/file-limits';
import { FILE_TYPES_IN_WORDS } from '../../attachments/file-types';
import { ATTACHMENT_EYES } from '../../clinical/code-lists';
import { FileCheckService } from '../../imaging/file-check.service';
import { type HttpResult, redirectTo } from '../../platform/http/http-result';
import type { Problem } from '../../platform/parsing/parse-context';
import { readDocument } from '../../platform/parsing/read-document';
import { InvalidInput } from '../../referrals/referral.errors';
import { ReferralService } from '../../referrals/referral.service';
import { fileView, viewerView } from '../shared/file-view';
import { errorsView, type FormFailure, tryForm } from '../shared/form-failure';
import { optionsFrom } from './forms/questions';
import type { PageContext } from './page-context';
import { ReferralPageRenderer } from './referral-page-renderer';

const LABEL_MESSAGES: Record<string, string> = {
  eye: 'Select which eye the file shows',
  description: `Describe the file, in ${MAX_DESCRIPTION_LENGTH} characters or fewer`,
};

/** `others` are problems to add if the label has any. */
function labelIn({ answers: { eye, description } }: PageContext, others: Problem[] = []): AttachmentLabel {
  const { value, faults } = readDocument(AttachmentLabel, Object.entries({ eye, description }));
  if (faults.length === 0) return value;
  throw new InvalidInput([...faults.map(({ field }) => ({ field, message: LABEL_MESSAGES[field] ?? '' })), ...others]);
}

/** The page that lists a draft's files, with a form to add more. */
@Injectable()
export class AttachmentsPage {
  constructor(
    private readonly attachments: AttachmentService,
    private readonly labels: AttachmentLabelService,
    private readonly checks: FileCheckService,
    private readonly referrals: ReferralService,
    private readonly renderer: ReferralPageRenderer,
  ) {}

  async show(context: PageContext): Promise<HttpResult> {
    return context.referral.ending ? redirectTo(context.path) : this.render(context);
  }

  add(context: PageContext): Promise<HttpResult> {
    return this.save(context, async () => {
      // A page cannot refill a file input, so the file must be selected again.
      const label = labelIn(context, [
        { field: 'file', message: context.file.name ? 'Select the file again' : 'Select a file' },
      ]);
      await this.attachments.add(context.principal, context.referral, context.file, () => label);
    });
  }

  /** Shows the files as the service will see them. */
  async showImages(context: PageContext): Promise<HttpResult> {
    const files = await this.checks.checkAll(context.principal, context.referral);
    return this.renderer.render(context, 'images', { images: viewerView(files), hasFiles: files.length > 0 });
  }

  async relabel(context: PageContext, id: string): Promise<HttpResult> {
    const { principal, referral, answers, path } = context;
    const failure = await tryForm(() => this.labels.correct(principal, referral, id, labelIn(context)));
    if (!failure) return redirectTo(`${path}/attachments`);
    // What was typed goes back into that file's own form, and not into the one for a new file.
    const problems = failure.problems.map(({ field, message }) => ({ field: field && `${field}-${id}`, message }));
    return this.render({ ...context, answers: {} }, { ...failure, problems }, { ...answers, id });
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

  private async render(context: PageContext, failure?: FormFailure, relabelling?: object): Promise<HttpResult> {
    const view = {
      files: (await this.checks.checkAll(context.principal, context.referral)).map(fileView),
      relabelling,
      maxDescriptionLength: MAX_DESCRIPTION_LENGTH,
      eyes: optionsFrom(ATTACHMENT_EYES),
      limits: `${FILE_TYPES_IN_WORDS}. Up to ${MAX_FILE_MB} MB each, and ${MAX_FILES} files`,
      ...errorsView(failure?.problems ?? []),
    };
    return this.renderer.render(context, 'attachments', view, failure?.status);
  }
}
