import { Controller, Get, HttpCode, Param, Post, Req, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { mayReferFor } from '../../access/client.entity';
import { Caller, type KeyHolder } from '../../access/principal';
import { ReferralLinks } from '../../access/referral-link.service';
import { Webhooks } from '../../access/webhook-settings.service';
import { sendFile } from '../../attachments/file-response';
import { Audit } from '../../audit/audit.service';
import { Dossiers } from '../../progress/sent-referral.service';
import { EVENT_OF_STAGE, timelineOf } from '../../progress/timeline';
import { Referrals } from '../../referrals/referral.service';
import { PRACTICE_CODE, RegisterChecks } from '../../referrals/register-check.service';
import { ServicesOnOffer } from '../../submission/eligible-services.service';
import { Endings } from '../../submission/submission.service';
import { SecondThoughts } from '../../submission/withdrawal.service';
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
import { readArrival, readSubmission } from './read-request';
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
    private readonly referrals: Referrals,
    private readonly endings: Endings,
    private readonly registerChecks: RegisterChecks,
    private readonly links: ReferralLinks,
    private readonly servicesOnOffer: ServicesOnOffer,
    private readonly dossiers: Dossiers,
    private readonly secondThoughts: SecondThoughts,
    private readonly webhooks: Webhooks,
    private readonly audit: Audit,
  ) {}

  @Post('referrals')
  @RefusesKeyWith(ERRORS.authenticationFailed)
  @CreateOperation()
  async create(@Caller() client: KeyHolder, @Req() request: FastifyRequest): Promise<CreatedResponse> {
    const arrival = await readArrival(request, this.registerChecks);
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
  async status(@Caller() client: KeyHolder, @ReferralId() id: string): Promise<StatusResponse> {
    const referralStatus = found(await this.referrals.statusFor(client, id));
    this.audit.countPoll(id);
    return { referralStatus };
  }

  @Get('referral/:referralID')
  @ReadOperation()
  async read(@Caller() client: KeyHolder, @ReferralId() id: string): Promise<ReferralResponse> {
    const { status, details, warnings, replacesId } = found(await this.referrals.sentBy(client, id));
    await this.audit.viewed(client.actor, id, 'the record');
    const dossier = status === 'submitted' ? await this.dossiers.of(id) : null;
    const replacement = dossier && (await this.secondThoughts.replacement(id));
    const where = dossier && (await this.dossiers.whereabouts(dossier));
    return {
      referralID: id,
      referralStatus: status,
      referral: details,
      warnings,
      progress: dossier && EVENT_OF_STAGE[dossier.progress.stage],
      delivery: where && { state: where.state, deliveredAt: where.deliveredAt, overdue: where.overdue },
      route: dossier?.progress.route ?? null,
      UBRN: dossier?.progress.ubrn ?? null,
      timeline: dossier ? timelineOf(dossier) : [],
      replaces: replacesId,
      replacedBy: replacement?.id ?? null,
    };
  }

  @Get('referral/:referralID/replies/:replyID')
  @ReplyOperation()
  async reply(
    @Caller() client: KeyHolder,
    @ReferralId() id: string,
    @Param('replyID') replyId: string,
    @Res() response: FastifyReply,
  ): Promise<void> {
    found(await this.referrals.statusFor(client, id));
    const letter = await this.dossiers.reply(id, replyId);
    if (!letter) throw new ApiError(ERRORS.noSuchReply);
    await this.audit.downloaded(client.actor, id, `reply ${letter.reply.id}`);
    sendFile(response, letter.reply, letter.bytes);
  }

  @Post('referral/:referralID/link')
  @LinkOperation()
  async link(@Caller() client: KeyHolder, @ReferralId() id: string): Promise<LinkResponse> {
    found(await this.referrals.statusFor(client, id));
    return { referralID: id, referralURL: await this.links.issueAnother(id, client.actor) };
  }

  @Get('referral/:referralID/services')
  @ServicesOperation()
  async services(@Caller() client: KeyHolder, @ReferralId() id: string): Promise<ServicesResponse> {
    const services = await this.servicesOnOffer.to(found(await this.referrals.sentBy(client, id)));
    return {
      services: services.map(({ id: serviceID, odsCode, ...rest }) => ({ serviceID, ODSCode: odsCode, ...rest })),
    };
  }

  @Post('referral/:referralID/submit')
  @HttpCode(200)
  @SubmitOperation()
  async submit(
    @Caller() client: KeyHolder,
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
