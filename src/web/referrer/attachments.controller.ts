import { Controller, Get, Param, Post, UseGuards } from '@nestjs/common';
import type { HttpResult } from '../../platform/http/http-result';
import { CurrentPage, type PageContext } from '../shared/page-context';
import { ForPages } from '../shared/page.decorators';
import { AttachmentsPage } from './attachments.page';
import { REFERRAL_ROUTES } from './paths';
import { SessionGuard } from './session.guard';

/** The pages on which files are added, labelled, viewed and removed. */
@Controller(REFERRAL_ROUTES)
@ForPages()
@UseGuards(SessionGuard)
export class AttachmentPagesController {
  constructor(private readonly page: AttachmentsPage) {}

  @Get('attachments')
  show(@CurrentPage() context: PageContext): Promise<HttpResult> {
    return this.page.show(context);
  }

  @Post('attachments')
  add(@CurrentPage() context: PageContext): Promise<HttpResult> {
    return this.page.add(context);
  }

  @Get('images')
  images(@CurrentPage() context: PageContext): Promise<HttpResult> {
    return this.page.showImages(context);
  }

  @Post('attachments/:attachmentId/label')
  relabel(@CurrentPage() context: PageContext, @Param('attachmentId') id: string): Promise<HttpResult> {
    return this.page.relabel(context, id);
  }

  @Post('attachments/:attachmentId/remove')
  remove(@CurrentPage() context: PageContext, @Param('attachmentId') id: string): Promise<HttpResult> {
    return this.page.remove(context, id);
  }
}
