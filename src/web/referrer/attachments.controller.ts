import { Controller, Get, Param, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { AttachmentLabel, MAX_DESCRIPTION_LENGTH } from '../../attachments/attachment-label.dto';
import { Attachments } from '../../attachments/attachment.service';
import { MAX_FILE_MB, MAX_FILES } from '../../attachments/file-limits';
import { sendAttachment } from '../../attachments/file-response';
import { FILE_TYPES_IN_WORDS } from '../../attachments/file-types';
import { Audit } from '../../audit/audit.service';
import { ATTACHMENT_EYES } from '../../clinical/code-lists';
import { readDocument } from '../../platform/parsing/read-document';
import { NotAccepted } from '../../referrals/referral.errors';
import { Referrals } from '../../referrals/referral.service';
import { attempt, errorsView, type Setback } from '../shared/form-failure';
import { PageError } from '../shared/page-error';
import { Pages } from '../shared/page-renderer';
import { optionsFrom } from './forms/questions';
import { REFERRAL_ROUTE } from './paths';
import { ForVisits } from './referrer.decorators';
import { ThisVisit, type Visit } from './session.guard';
import { fileView } from './summary-view';

const LABEL_MESSAGES: Record<string, string> = {
  eye: 'Select which eye the file shows',
  description: `Describe the file, in ${MAX_DESCRIPTION_LENGTH} characters or fewer`,
};

@Controller(`${REFERRAL_ROUTE}/attachments`)
@ForVisits()
export class AttachmentPagesController {
  constructor(
    private readonly attachments: Attachments,
    private readonly referrals: Referrals,
    private readonly pages: Pages,
    private readonly audit: Audit,
  ) {}

  @Get()
  async show(@ThisVisit() visit: Visit, @Res() reply: FastifyReply): Promise<void> {
    if (visit.referral.ending) reply.redirect(visit.path, 303);
    else await this.render(reply, visit);
  }

  @Post()
  async add(@ThisVisit() visit: Visit, @Res() reply: FastifyReply): Promise<void> {
    const { eye, description } = visit.answers;
    const { value: label, faults } = readDocument(AttachmentLabel, Object.entries({ eye, description }));
    const unlabelled = faults.map(({ field }) => ({ field, message: LABEL_MESSAGES[field] ?? '' }));
    // No page can put a file back into its control.
    const choose = { field: 'file', message: visit.file.name ? 'Select the file again' : 'Select a file' };
    const setback = await attempt(async () => {
      if (unlabelled.length > 0) throw new NotAccepted([...unlabelled, choose]);
      await this.attachments.add(visit.referral, visit.file, () => label, visit.actor);
    });
    await this.answer(reply, visit, setback);
  }

  @Get(':attachmentId')
  async download(
    @ThisVisit() visit: Visit,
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
    @ThisVisit() visit: Visit,
    @Param('attachmentId') id: string,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const attachment = await this.attachments.find(visit.referral.id, id);
    await this.answer(
      reply,
      visit,
      attachment && (await attempt(() => this.attachments.remove(attachment, visit.actor))),
    );
  }

  private async answer(reply: FastifyReply, visit: Visit, setback: Setback | null): Promise<void> {
    if (setback) await this.render(reply, { ...visit, referral: await this.referrals.get(visit.referral.id) }, setback);
    else reply.redirect(`${visit.path}/attachments`, 303);
  }

  private async render(reply: FastifyReply, visit: Visit, setback?: Setback): Promise<void> {
    const view = {
      files: (await this.attachments.list(visit.referral.id)).map(fileView),
      eyes: optionsFrom(ATTACHMENT_EYES),
      limits: `${FILE_TYPES_IN_WORDS}. Up to ${MAX_FILE_MB} MB each, and ${MAX_FILES} files`,
      ...errorsView(setback?.problems ?? [], (field) => `#${field}`),
    };
    await this.pages.sendFor(visit, reply, 'attachments', view, setback?.status);
  }
}
