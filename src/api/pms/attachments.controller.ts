import { Controller, Delete, Get, HttpCode, Param, Post, Req, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { type ClientPrincipal, CurrentClient } from '../../access/principal';
import { AttachmentLabel } from '../../attachments/attachment-label.dto';
import type { Attachment } from '../../attachments/attachment.entity';
import { AttachmentService } from '../../attachments/attachment.service';
import { sendAttachment } from '../../attachments/file-response';
import { AuditService } from '../../audit/audit.service';
import { openFileForm } from '../../platform/http/file-form';
import { readDocument } from '../../platform/parsing/read-document';
import { ReferralService } from '../../referrals/referral.service';
import { ApiError, ERRORS } from './api-error';
import {
  AttachOperation,
  DownloadAttachmentOperation,
  ListAttachmentsOperation,
  RemoveAttachmentOperation,
} from './openapi/attachment-operations';
import { ForPms, found, ReferralId } from './pms.decorators';
import { accepted } from './read-request';
import type { AttachmentResponse, AttachmentsResponse } from './responses.dto';

const UNREADABLE_NAME = {
  field: 'fileName',
  message: 'The file’s name could not be decoded, so it was left out. Send it as UTF-8.',
};

const asResponse = ({ id, eye, description, fileName, mediaType, size }: Attachment): AttachmentResponse => ({
  attachmentID: id,
  eye,
  description,
  fileName,
  contentType: mediaType,
  size,
});

@Controller('referral/:referralID/attachments')
@ForPms()
export class AttachmentsController {
  constructor(
    private readonly referrals: ReferralService,
    private readonly attachments: AttachmentService,
    private readonly audit: AuditService,
  ) {}

  @Post()
  @AttachOperation()
  async add(
    @CurrentClient() client: ClientPrincipal,
    @ReferralId() id: string,
    @Req() request: FastifyRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<AttachmentResponse> {
    const referral = found(await this.referrals.sentBy(client, id));
    const { file, fields } = await openFileForm(request, reply);
    const attachment = await this.attachments.add(
      referral,
      file,
      () => accepted(readDocument(AttachmentLabel, fields)).value,
      client.actor,
    );
    const { warnings } = readDocument(AttachmentLabel, fields);
    if (file.isNameUnreadable) warnings.push(UNREADABLE_NAME);
    return { ...asResponse(attachment), ...(warnings.length > 0 && { warnings }) };
  }

  @Get()
  @ListAttachmentsOperation()
  async list(@CurrentClient() client: ClientPrincipal, @ReferralId() id: string): Promise<AttachmentsResponse> {
    found(await this.referrals.statusFor(client, id));
    await this.audit.viewed(client.actor, id, 'the list of attachments');
    return { attachments: (await this.attachments.list(id)).map(asResponse) };
  }

  @Get(':attachmentID')
  @DownloadAttachmentOperation()
  async download(
    @CurrentClient() client: ClientPrincipal,
    @ReferralId() id: string,
    @Param('attachmentID') attachmentId: string,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const attachment = await this.find(client, id, attachmentId);
    await this.audit.downloaded(client.actor, id, `attachment ${attachment.id}`);
    sendAttachment(reply, attachment, this.attachments.bytesOf(attachment));
  }

  @Delete(':attachmentID')
  @HttpCode(204)
  @RemoveAttachmentOperation()
  async remove(
    @CurrentClient() client: ClientPrincipal,
    @ReferralId() id: string,
    @Param('attachmentID') attachmentId: string,
  ): Promise<void> {
    await this.attachments.remove(await this.find(client, id, attachmentId), client.actor);
  }

  private async find(client: ClientPrincipal, referralId: string, id: string): Promise<Attachment> {
    found(await this.referrals.statusFor(client, referralId));
    const attachment = await this.attachments.find(referralId, id);
    if (!attachment) throw new ApiError(ERRORS.noSuchAttachment);
    return attachment;
  }
}
