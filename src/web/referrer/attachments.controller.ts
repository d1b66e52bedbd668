import { Controller, Get, Param, Post, UseGuards } from '@nestjs/common';
import type { HttpResult } from '../../platform/http/http-result';
import { ForPages } from '../shared/page.decorators';
import { AttachmentsPage } from './attachments.page';
import { CurrentPage, type PageContext } from './page-context';
import { REFERRAL_ROUTE } from './paths';
import { SessionGuard } from './session.guard';

/** The page on which files are added and removed. */
@Controller(`${REFERRAL_ROUTE}/attachments`)
@ForPages()
@UseGuards(SessionGuard)
export class AttachmentPagesController {
  constructor(private readonly page: AttachmentsPage) {}

  @Get()
  show(@CurrentPage() context: PageContext): Promise<HttpResult> {
    return this.page.show(context);
  }

  @Post()
  add(@CurrentPage() context: PageContext): Promise<HttpResult> {
    return this.page.add(context);
  }

  @Post(':attachmentId/remove')
  remove(@CurrentPage() context: PageContext, @Param('attachmentId') id: string): Promise<HttpResult> {
    return this.page.remove(context, id);
  }
}
