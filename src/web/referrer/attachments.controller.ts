import { Controller, Get, Param, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { AttachmentLabel, MAX_DESCRIPTION_LENGTH } from '../../attachments/attachment-label.dto';
import { AttachmentService } from '../../attachments/attachment.service';
import { MAX_FILE_MB, MAX_FILES } from '../../attachments/file-limits';
import { sendAttachment } from '../../attachments/file-response';
import { FILE_TYPES_IN_WORDS } from '../../attachments/file-types';
import { AuditService } from '../../audit/audit.service';
import { ATTACHMENT_EYES } from '../../clinical/code-lists';
import { readDocument } from '../../platform/parsing/read-document';
import { InvalidInput } from '../../referrals/referral.errors';
import { ReferralService } from '../../referrals/referral.service';
import { errorsView, type FormFailure, tryForm } from '../shared/form-failure';
import { PageError } from '../shared/page-error';
import { PageRenderer } from '../shared/page-renderer';
import { optionsFrom } from './forms/questions';
import { REFERRAL_ROUTE } from './paths';
import { ForSessions } from './referrer.decorators';
import { CurrentPage, type PageContext } from './session.guard';
import { fileView } from './summary-view';

const LABEL_MESSAGES: Record<string, string> = {
  eye: 'Select which eye the file shows',
  description: `Describe the file, in ${MAX_DESCRIPTION_LENGTH} characters or fewer`,
};

@Controller(`${REFERRAL_ROUTE}/attachments`)
@ForSessions()
export class AttachmentPagesController {
  constructor(
    private readonly attachments: AttachmentService,
    private readonly referrals: ReferralService,
    private readonly pages: PageRenderer,
    private readonly audit: AuditService,
  ) {}

  @Get()
  async show(@CurrentPage() visit: PageContext, @Res() reply: FastifyReply): Promise<void> {
    if (visit.referral.ending) reply.redirect(visit.path, 303);
    else await this.render(reply, visit);
  }

  @Post()
  async add(@CurrentPage() visit: PageContext, @Res() reply: FastifyReply): Promise<void> {
    const { eye, description } = visit.answers;
    const { value: label, faults } = readDocument(AttachmentLabel, Object.entries({ eye, description }));
    const unlabelled = faults.map(({ field }) => ({ field, message: LABEL_MESSAGES[field] ?? '' }));
    // No page can put a file back into its control.
    const choose = { field: 'file', message: visit.file.name ? 'Select the file again' : 'Select a file' };
    const failure = await tryForm(async () => {
      if (unlabelled.length > 0) throw new InvalidInput([...unlabelled, choose]);
      await this.attachments.add(visit.referral, visit.file, () => label, visit.actor);
    });
    await this.answer(reply, visit, failure);
  }

  @Get(':attachmentId')
  async download(
    @CurrentPage() visit: PageContext,
    @Param('attachmentId') id: string,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const attachment = await this.attachments.find(visit.referral.id, id);
    if (!attachment) throw new PageError('notFound');
    await this.audit.downloaded(visit.actor, visit.referral.id, `attachment ${attachment.id}`);
    sendAttachment(reply, attachment, this.attachments.bytesOf(attachment));
  }

  @Post(':attachmentId/remove')
  async remove(
    @CurrentPage() visit: PageContext,
    @Param('attachmentId') id: string,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const attachment = await this.attachments.find(visit.referral.id, id);
    await this.answer(
      reply,
      visit,
      attachment && (await tryForm(() => this.attachments.remove(attachment, visit.actor))),
    );
  }

  private async answer(reply: FastifyReply, visit: PageContext, failure: FormFailure | null): Promise<void> {
    if (failure) await this.render(reply, { ...visit, referral: await this.referrals.get(visit.referral.id) }, failure);
    else reply.redirect(`${visit.path}/attachments`, 303);
  }

  private async render(reply: FastifyReply, visit: PageContext, failure?: FormFailure): Promise<void> {
    const view = {
      files: (await this.attachments.list(visit.referral.id)).map(fileView),
      eyes: optionsFrom(ATTACHMENT_EYES),
      limits: `${FILE_TYPES_IN_WORDS}. Up to ${MAX_FILE_MB} MB each, and ${MAX_FILES} files`,
      ...errorsView(failure?.problems ?? [], (field) => `#${field}`),
    };
    await this.pages.sendFor(visit, reply, 'attachments', view, failure?.status);
  }
}
