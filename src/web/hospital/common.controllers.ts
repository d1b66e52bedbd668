import { Controller, UseGuards } from '@nestjs/common';
import { DownloadRoutes } from '../shared/download-routes';
import { EndWaitRoutes } from '../shared/end-wait-routes';
import { IdleRoutes } from '../shared/idle-routes';
import { ForPages } from '../shared/page.decorators';
import { HOSPITAL_REFERRAL_ROUTE, HospitalGuard } from './hospital.guard';

/** Mounts the routes that every reader's page of a referral has. */

@Controller(HOSPITAL_REFERRAL_ROUTE)
@ForPages()
@UseGuards(HospitalGuard)
export class HospitalDownloadsController extends DownloadRoutes {}

@Controller(HOSPITAL_REFERRAL_ROUTE)
@ForPages()
@UseGuards(HospitalGuard)
export class HospitalIdleController extends IdleRoutes {}

@Controller(HOSPITAL_REFERRAL_ROUTE)
@ForPages()
@UseGuards(HospitalGuard)
export class HospitalEndWaitController extends EndWaitRoutes {}
