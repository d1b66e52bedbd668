import { Controller, UseGuards } from '@nestjs/common';
import { DownloadRoutes } from '../shared/download-routes';
import { EndWaitRoutes } from '../shared/end-wait-routes';
import { IdleRoutes } from '../shared/idle-routes';
import { ForPages } from '../shared/page.decorators';
import { REFERRAL_ROUTES } from './paths';
import { SessionGuard } from './session.guard';

/** Mounts the routes that every reader's page of a referral has. */

@Controller(REFERRAL_ROUTES)
@ForPages()
@UseGuards(SessionGuard)
export class DownloadsController extends DownloadRoutes {}

@Controller(REFERRAL_ROUTES)
@ForPages()
@UseGuards(SessionGuard)
export class IdleController extends IdleRoutes {}

@Controller(REFERRAL_ROUTES)
@ForPages()
@UseGuards(SessionGuard)
export class EndWaitController extends EndWaitRoutes {}
