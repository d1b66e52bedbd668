import { Controller, Get, HttpCode, Param, Post, Req, UseFilters, UseGuards } from '@nestjs/common';
import { ApiSecurity, ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { Caller } from '../access/caller';
import { Client, mayReferFor } from '../access/client.entity';
import { linkPath } from '../access/referral-links';
import { Settings } from '../config/settings';
import { Endings } from '../referrals/endings';
import { Referrals } from '../referrals/referrals';
import { ApiError, ERRORS } from './api-error';
import { ApiErrorFilter } from './api-error.filter';
import { CreateOperation, ReadOperation, StatusOperation, SubmitOperation } from './operations';
import { PmsGuard, RefusesKeyWith } from './pms.guard';
import { readArrival, readSubmission } from './read-request';
import { ReferralIdPipe } from './referral-id.pipe';
import type { CreatedResponse, ReferralResponse, StatusResponse, SubmittedResponse } from './responses.dto';

const ReferralId = (): ParameterDecorator => Param('referralID', new ReferralIdPipe());

function found<T>(value: T | null): T {
  if (value === null) throw new ApiError(ERRORS.notFound);
  return value;
}

/** The routes that a PMS calls. The plural and the singular are both the standard's. */
@Controller()
@ApiTags('Referrals')
@ApiSecurity('apikey')
@UseGuards(PmsGuard)
@RefusesKeyWith(ERRORS.invalidKey)
@UseFilters(ApiErrorFilter)
export class ReferralsController {
  constructor(
    private readonly referrals: Referrals,
    private readonly endings: Endings,
    private readonly settings: Settings,
  ) {}

  @Post('referrals')
  @RefusesKeyWith(ERRORS.authenticationFailed)
  @CreateOperation()
  async create(@Caller() client: Client, @Req() request: FastifyRequest): Promise<CreatedResponse> {
    const arrival = await readArrival(request);
    if (!mayReferFor(client, arrival.details.referrer.practice.ODSCode)) {
      const problem = { field: 'referrer.practice.ODSCode', message: 'This client may not refer for that practice.' };
      throw new ApiError(ERRORS.authenticationFailed, [problem]);
    }
    const { referral, linkToken } = await this.referrals.receive(client, arrival);
    return {
      referralID: referral.id,
      referralURL: this.settings.publicUrl + linkPath(linkToken),
      referralStatus: referral.status,
      ...(referral.warnings.length > 0 && { warnings: referral.warnings }),
    };
  }

  @Get('referral/:referralID/status')
  @StatusOperation()
  async status(@Caller() client: Client, @ReferralId() id: string): Promise<StatusResponse> {
    return { referralStatus: found(await this.referrals.statusFor(client, id)) };
  }

  @Get('referral/:referralID')
  @ReadOperation()
  async read(@Caller() client: Client, @ReferralId() id: string): Promise<ReferralResponse> {
    const { status, details, warnings } = found(await this.referrals.sentBy(client, id));
    return { referralID: id, referralStatus: status, referral: details, warnings };
  }

  @Post('referral/:referralID/submit')
  @HttpCode(200)
  @SubmitOperation()
  async submit(
    @Caller() client: Client,
    @ReferralId() id: string,
    @Req() request: FastifyRequest,
  ): Promise<SubmittedResponse> {
    const referral = found(await this.referrals.sentBy(client, id));
    const { value: submission, warnings } = await readSubmission(request);
    await this.endings.end(referral, { status: 'submitted', submission });
    return { referralStatus: 'submitted', ...(warnings.length > 0 && { warnings }) };
  }
}
