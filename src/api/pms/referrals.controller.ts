import { Controller, Get, HttpCode, Param, Post, Req, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { mayReferFor } from '../../access/client.entity';
import { type ClientPrincipal, CurrentClient } from '../../access/principal';
import { ReferralLinkService } from '../../access/referral-link.service';
import { WebhookSettingsService } from '../../access/webhook-settings.service';
import { sendFile } from '../../attachments/file-response';
import { AuditService } from '../../audit/audit.service';
import { SentReferralService } from '../../progress/sent-referral.service';
import { EVENT_OF_STAGE, timelineOf } from '../../progress/timeline';
import { ReferralService } from '../../referrals/referral.service';
import { PRACTICE_CODE, RegisterCheckService } from '../../referrals/register-check.service';
import { EligibleServicesService } from '../../submission/eligible-services.service';
import { SubmissionService } from '../../submission/submission.service';
import { WithdrawalService } from '../../submission/withdrawal.service';
import { ApiError, ERRORS } from './api-error';
import {
  CreateOperation,
  LinkOperation,
  ReadOperation,
  ReplyOperation,
  ServicesOperation,
  StatusOperation,
  SubmitOperation,
} from './openapi/referral-operations';
import { ForPms, found, ReferralId } from './pms.decorators';
import { RefusesKeyWith } from './pms.guard';
import { readNewReferral, readSubmission } from './read-request';
import type {
  CreatedResponse,
  LinkResponse,
  ReferralResponse,
  ServicesResponse,
  StatusResponse,
  SubmittedResponse,
} from './responses.dto';

/** The routes that a PMS calls. The plural and the singular are both the standard's. */
@Controller()
@ForPms()
export class ReferralsController {
  constructor(
    private readonly referrals: ReferralService,
    private readonly endings: SubmissionService,
    private readonly registerChecks: RegisterCheckService,
    private readonly links: ReferralLinkService,
    private readonly servicesOnOffer: EligibleServicesService,
    private readonly sentReferrals: SentReferralService,
    private readonly secondThoughts: WithdrawalService,
    private readonly webhooks: WebhookSettingsService,
    private readonly audit: AuditService,
  ) {}

  @Post('referrals')
  @RefusesKeyWith(ERRORS.authenticationFailed)
  @CreateOperation()
  async create(@CurrentClient() client: ClientPrincipal, @Req() request: FastifyRequest): Promise<CreatedResponse> {
    const arrival = await readNewReferral(request, this.registerChecks);
    if (!mayReferFor(client, arrival.details.referrer.practice.ODSCode)) {
      const problem = { field: PRACTICE_CODE, message: 'This client may not refer for that practice.' };
      throw new ApiError(ERRORS.authenticationFailed, [problem]);
    }
    const callback = arrival.details.pmsWebhookCallback;
    const unheeded = callback && (await this.webhooks.faultOf(client, callback));
    if (unheeded) arrival.warnings.push({ field: 'pmsWebhookCallback', message: unheeded });

    const { referral, link } = await this.referrals.receive(client, arrival);
    return {
      referralID: referral.id,
      referralURL: link,
      referralStatus: referral.status,
      ...(referral.warnings.length > 0 && { warnings: referral.warnings }),
    };
  }

  @Get('referral/:referralID/status')
  @StatusOperation()
  async status(@CurrentClient() client: ClientPrincipal, @ReferralId() id: string): Promise<StatusResponse> {
    const referralStatus = found(await this.referrals.statusFor(client, id));
    this.audit.countPoll(id);
    return { referralStatus };
  }

  @Get('referral/:referralID')
  @ReadOperation()
  async read(@CurrentClient() client: ClientPrincipal, @ReferralId() id: string): Promise<ReferralResponse> {
    const { status, details, warnings, replacesId } = found(await this.referrals.sentBy(client, id));
    await this.audit.viewed(client.actor, id, 'the record');
    const sentReferral = status === 'submitted' ? await this.sentReferrals.of(id) : null;
    const replacement = sentReferral && (await this.secondThoughts.replacement(id));
    const where = sentReferral && (await this.sentReferrals.delivery(sentReferral));
    return {
      referralID: id,
      referralStatus: status,
      referral: details,
      warnings,
      progress: sentReferral && EVENT_OF_STAGE[sentReferral.progress.stage],
      delivery: where && { state: where.state, deliveredAt: where.deliveredAt, overdue: where.overdue },
      route: sentReferral?.progress.route ?? null,
      UBRN: sentReferral?.progress.ubrn ?? null,
      timeline: sentReferral ? timelineOf(sentReferral) : [],
      replaces: replacesId,
      replacedBy: replacement?.id ?? null,
    };
  }

  @Get('referral/:referralID/replies/:replyID')
  @ReplyOperation()
  async reply(
    @CurrentClient() client: ClientPrincipal,
    @ReferralId() id: string,
    @Param('replyID') replyId: string,
    @Res() response: FastifyReply,
  ): Promise<void> {
    found(await this.referrals.statusFor(client, id));
    const letter = await this.sentReferrals.reply(id, replyId);
    if (!letter) throw new ApiError(ERRORS.noSuchReply);
    await this.audit.downloaded(client.actor, id, `reply ${letter.reply.id}`);
    sendFile(response, letter.reply, letter.bytes);
  }

  @Post('referral/:referralID/link')
  @LinkOperation()
  async link(@CurrentClient() client: ClientPrincipal, @ReferralId() id: string): Promise<LinkResponse> {
    found(await this.referrals.statusFor(client, id));
    return { referralID: id, referralURL: await this.links.issueAnother(id, client.actor) };
  }

  @Get('referral/:referralID/services')
  @ServicesOperation()
  async services(@CurrentClient() client: ClientPrincipal, @ReferralId() id: string): Promise<ServicesResponse> {
    const services = await this.servicesOnOffer.to(found(await this.referrals.sentBy(client, id)));
    return {
      services: services.map(({ id: serviceID, odsCode, ...rest }) => ({ serviceID, ODSCode: odsCode, ...rest })),
    };
  }

  @Post('referral/:referralID/submit')
  @HttpCode(200)
  @SubmitOperation()
  async submit(
    @CurrentClient() client: ClientPrincipal,
    @ReferralId() id: string,
    @Req() request: FastifyRequest,
  ): Promise<SubmittedResponse> {
    const referral = found(await this.referrals.sentBy(client, id));
    const { value: submission, warnings } = await readSubmission(request);
    await this.endings.end(referral, { status: 'submitted', submission }, client.actor);
    warnings.push(...(await this.servicesOnOffer.cautionsAt(submission.serviceID, referral)));
    return { referralStatus: 'submitted', ...(warnings.length > 0 && { warnings }) };
  }
}
