import { Controller, Param, Post, Put, Req, Res, UseGuards } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { type ClientPrincipal, CurrentClient } from '../../../access/principal';
import { referralIdIn, referralWith } from '../../../fhir/r4/ids';
import { PROJECTIONS } from '../../../fhir/r4/projection';
import type { FhirSource } from '../../../fhir/r4/source';
import { appointmentVersion } from '../../../progress/appointment.entity';
import { replyState } from '../../../progress/reply-correction.entity';
import type { Stored } from '../../../triage/provider-change';
import { TriageService } from '../../../triage/triage.service';
import { checkVersion } from '../etags';
import { notAllowed, notFound, unprocessable } from '../fhir-error';
import { FhirReadService, R4_PATH } from '../fhir-read.service';
import { readResource } from '../fhir-request';
import { sendResource } from '../fhir-response';
import { ForFhir } from '../fhir.decorators';
import { CreateResourceOperation, UpdateResourceOperation } from '../openapi-operations';
import { ProviderGuard } from '../provider.guard';
import { appointmentChangeIn, newBooking, readAppointment } from './appointment';
import { referralNamedBy } from './element-schemas';
import { ifNoneExist } from './if-none-exist';
import { MAX_REPLY_MB, readDocumentReference, referralAnsweredBy, replyLetter } from './reply-letter';
import { readReplyUpdate } from './reply-update';
import { readTaskUpdate } from './task-update';

const MAX_BODY_BYTES = 1024 * 1024;
// Base64 adds a third, and line breaks in it a little more.
const MAX_REPLY_BODY_BYTES = (MAX_REPLY_MB * 1.4 + 1) * 1024 * 1024;

/** What a provider writes. */
@Controller(R4_PATH)
@ForFhir()
@UseGuards(ProviderGuard)
export class FhirWriteController {
  constructor(
    private readonly resources: FhirReadService,
    private readonly replies: TriageService,
  ) {}

  @Post(':type')
  @CreateResourceOperation()
  async create(
    @CurrentClient() provider: ClientPrincipal,
    @Param('type') type: string,
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    if (type !== 'Appointment' && type !== 'DocumentReference') throw notAllowed();
    const { id, isNew } = await (type === 'Appointment'
      ? this.book(provider, request)
      : this.sendLetter(provider, request));
    const resource = await this.resources.read(provider, type, id);
    const location = `${this.resources.base}/${type}/${id}/_history/${resource.meta?.versionId ?? 1}`;
    reply.status(isNew ? 201 : 200).header('Location', location);
    sendResource(reply, resource);
  }

  @Put(':type/:id')
  @UpdateResourceOperation()
  async update(
    @CurrentClient() provider: ClientPrincipal,
    @Param() { type, id }: Record<'type' | 'id', string>,
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    if (type === 'Task') await this.moveTask(provider, id, request);
    else if (type === 'Appointment') await this.updateAppointment(provider, id, request);
    else if (type === 'DocumentReference') await this.updateReply(provider, id, request);
    else throw notAllowed();
    sendResource(reply, await this.resources.read(provider, type, id));
  }

  private async moveTask(provider: ClientPrincipal, id: string, request: FastifyRequest): Promise<void> {
    const source = await this.resources.source(provider, referralWith('task', id));
    if (!source) throw notFound();
    const { referralId, stepCount } = source.progress;
    checkVersion(request, stepCount);
    const move = readTaskUpdate(await readResource(request, MAX_BODY_BYTES), source);
    await this.replies.move(referralId, stepCount, move, provider.actor);
  }

  private async book(provider: ClientPrincipal, request: FastifyRequest): Promise<Stored> {
    const sent = readAppointment(await readResource(request, MAX_BODY_BYTES));
    const source = await this.named(
      provider,
      referralNamedBy(sent.basedOn[0], this.resources.base),
      'Appointment.basedOn',
    );
    const findExisting = ifNoneExist(request, 'Appointment', provider, source);
    return this.replies.book(source.referral.id, newBooking(sent, source), findExisting, provider.actor);
  }

  private async updateAppointment(provider: ClientPrincipal, id: string, request: FastifyRequest): Promise<void> {
    const source = await this.resources.source(provider, referralIdIn(id));
    const held = source?.appointments.find((each) => each.id === id);
    if (!source || !held) throw notFound();
    checkVersion(request, appointmentVersion(held));
    const change = appointmentChangeIn(readAppointment(await readResource(request, MAX_BODY_BYTES)), held, source);
    if (change) await this.replies.changeAppointment(held, change, provider.actor);
  }

  private async sendLetter(provider: ClientPrincipal, request: FastifyRequest): Promise<Stored> {
    const sent = readDocumentReference(await readResource(request, MAX_REPLY_BODY_BYTES));
    const source = await this.named(
      provider,
      referralAnsweredBy(sent, this.resources.base),
      'DocumentReference.context.related',
    );
    const findExisting = ifNoneExist(request, 'DocumentReference', provider, source);
    return this.replies.send(source.referral.id, replyLetter(sent, source), findExisting, provider.actor);
  }

  private async updateReply(provider: ClientPrincipal, id: string, request: FastifyRequest): Promise<void> {
    const source = await this.resources.found(provider, referralIdIn(id));
    const held = source.replies.find((each) => each.id === id);
    // The referrer's own documents can be read, and not changed.
    if (!held) throw PROJECTIONS.DocumentReference(source).some((each) => each.id === id) ? notAllowed() : notFound();
    const { version } = replyState(id, source.replyCorrections);
    checkVersion(request, version);
    const error = readReplyUpdate(await readResource(request, MAX_REPLY_BODY_BYTES), held, source);
    if (error) await this.replies.markEnteredInError(held, version, error.reason, provider.actor);
  }

  /** Another provider's referral gets the same answer as one that does not exist. */
  private async named(provider: ClientPrincipal, referralId: string | null, field: string): Promise<FhirSource> {
    const source = await this.resources.source(provider, referralId);
    if (!source) throw unprocessable(field, 'It must refer to one ServiceRequest that was sent to your organisations.');
    return source;
  }
}
