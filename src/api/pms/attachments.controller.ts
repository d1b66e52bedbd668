import { Controller, Delete, Get, HttpCode, Param, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { CurrentClient } from '../../access/current-client.decorator';
import type { ClientPrincipal } from '../../access/principal';
import { AttachmentLabel } from '../../attachments/attachment-label.dto';
import { AttachmentService } from '../../attachments/attachment.service';
import { fileResponse } from '../../attachments/file-response';
import { openFileForm } from '../../platform/http/file-form';
import { type HttpResult, ReturnsHttpResult } from '../../platform/http/http-result';
import { type ParseResult, readDocument } from '../../platform/parsing/read-document';
import type { Referral } from '../../referrals/referral.entity';
import { ApiError, ERRORS } from './api-error';
import {
  AttachOperation,
  DownloadAttachmentOperation,
  ListAttachmentsOperation,
  RemoveAttachmentOperation,
} from './openapi/attachment-operations';
import { ForPms, LoadedReferral, ReferralId } from './pms.decorators';
import { requireValid } from './read-request';
import type { AttachmentResponse, AttachmentsResponse } from './responses.dto';
import { attachmentResponse, withWarnings } from './responses.mapper';

const UNREADABLE_NAME = {
  field: 'fileName',
  message: 'The file’s name could not be decoded, so it was left out. Send it as UTF-8.',
};

@Controller('referral/:referralID/attachments')
@ForPms()
export class AttachmentsController {
  constructor(private readonly attachments: AttachmentService) {}

  /** The reply is needed so that the rest of a refused upload can be discarded once it has been answered. */
  @Post()
  @AttachOperation()
  async add(
    @CurrentClient() client: ClientPrincipal,
    @LoadedReferral() referral: Referral,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<AttachmentResponse> {
    const { file, fields } = await openFileForm(reply.request, reply);
    const readLabel = (): ParseResult<AttachmentLabel> => requireValid(readDocument(AttachmentLabel, fields));
    const attachment = await this.attachments.add(client, referral, file, () => readLabel().value);
    const warnings = [...readLabel().warnings, ...(file.isNameUnreadable ? [UNREADABLE_NAME] : [])];
    return withWarnings(attachmentResponse(attachment), warnings);
  }

  @Get()
  @ListAttachmentsOperation()
  async list(@CurrentClient() client: ClientPrincipal, @ReferralId() id: string): Promise<AttachmentsResponse> {
    return { attachments: (await this.attachments.viewList(client, id)).map(attachmentResponse) };
  }

  @Get(':attachmentID')
  @ReturnsHttpResult()
  @DownloadAttachmentOperation()
  async download(
    @CurrentClient() client: ClientPrincipal,
    @ReferralId() id: string,
    @Param('attachmentID') attachmentId: string,
  ): Promise<HttpResult> {
    const download = await this.attachments.download(client, id, attachmentId);
    if (!download) throw new ApiError(ERRORS.noSuchAttachment);
    return fileResponse(download);
  }

  @Delete(':attachmentID')
  @HttpCode(204)
  @RemoveAttachmentOperation()
  async remove(
    @CurrentClient() client: ClientPrincipal,
    @ReferralId() id: string,
    @Param('attachmentID') attachmentId: string,
  ): Promise<void> {
    if (!(await this.attachments.remove(client, id, attachmentId))) throw new ApiError(ERRORS.noSuchAttachment);
  }
}
