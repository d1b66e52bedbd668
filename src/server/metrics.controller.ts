import { Controller, Get, NotFoundException, Res } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Gauge, Registry } from 'prom-client';
import { hashOf } from '../access/tokens';
import { Settings } from '../config/settings';
import { Outbox } from '../delivery/outbox';
import { header } from '../http/header';
import { Overdue } from '../referrals/outbox/overdue';

/** Read from the database when asked for, so every instance gives the same figures. */
@Controller('metrics')
@ApiExcludeController()
export class MetricsController {
  private readonly registry = new Registry();

  constructor(
    private readonly settings: Settings,
    overdue: Overdue,
    outbox: Outbox,
  ) {
    const registers = [this.registry];
    new Gauge({
      name: 'eers_referrals_overdue',
      help: 'Referrals that have waited too long for completion, or for receipt by their service.',
      labelNames: ['awaiting', 'urgency'],
      registers,
      async collect(): Promise<void> {
        for (const { count, ...labels } of await overdue.counts()) this.set(labels, count);
      },
    });
    new Gauge({
      name: 'eers_deliveries',
      help: 'Pushes and webhooks that are waiting, or have failed.',
      labelNames: ['state'],
      registers,
      async collect(): Promise<void> {
        for (const state of ['waiting', 'failed'] as const) this.set({ state }, await outbox.count(state));
      },
    });
  }

  /** To anyone without the token, there is no such route. */
  @Get()
  async metrics(@Res() reply: FastifyReply): Promise<void> {
    const { metricsToken } = this.settings;
    const sent = header(reply.request, 'authorization') ?? '';
    if (!metricsToken || hashOf(sent) !== hashOf(`Bearer ${metricsToken}`)) throw new NotFoundException();
    const text = await this.registry.metrics();
    reply.type(this.registry.contentType).send(text);
  }
}
