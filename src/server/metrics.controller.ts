import { Controller, Get, NotFoundException, Res } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { hashOf } from '../access/tokens';
import { Settings } from '../platform/config/settings';
import { header } from '../platform/http/header';
import { Metrics } from './metrics';

@Controller('metrics')
@ApiExcludeController()
export class MetricsController {
  constructor(
    private readonly settings: Settings,
    private readonly metrics: Metrics,
  ) {}

  /** To anyone without the token, there is no such route. */
  @Get()
  async scrape(@Res() reply: FastifyReply): Promise<void> {
    const { metricsToken } = this.settings;
    const sent = header(reply.request, 'authorization') ?? '';
    if (!metricsToken || hashOf(sent) !== hashOf(`Bearer ${metricsToken}`)) throw new NotFoundException();
    const text = await this.metrics.scrape();
    reply.type(this.metrics.contentType).send(text);
  }
}
