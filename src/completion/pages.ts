import { dirname, join } from 'node:path';
import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Environment, FileSystemLoader } from 'nunjucks';
import { Audit } from '../audit/audit';
import { Settings } from '../config/settings';
import { identityOf } from '../referrals/summary/identity';
import { SIGNED_OUT_PATH } from './addresses';
import type { Visit } from './visit';

export const DESIGN_SYSTEM = join(dirname(require.resolve('nhsuk-frontend/package.json')), 'dist');

@Injectable()
export class Pages {
  private readonly templates = new Environment(new FileSystemLoader([join(__dirname, 'views'), DESIGN_SYSTEM]), {
    autoescape: true,
  });

  constructor(
    private readonly settings: Settings,
    private readonly audit: Audit,
  ) {
    const { basePath, operatorName } = settings;
    this.templates.addGlobal('basePath', basePath).addGlobal('operatorName', operatorName);
  }

  send(reply: FastifyReply, template: string, view: object, status = 200): void {
    reply
      .status(status)
      .type('text/html; charset=utf-8')
      .send(this.templates.render(`${template}.njk`, view));
  }

  /** A page about the visit's referral: it carries the patient's banner, and what its forms must post back. */
  async sendFor(
    { referral, actor, path, csrfToken, answers }: Visit,
    reply: FastifyReply,
    template: string,
    view: object,
    status = 200,
  ): Promise<void> {
    await this.audit.viewed(actor, referral.id, `the ${template} page`);
    const { details, version, ending } = referral;
    const {
      basePath,
      links: { idleMinutes },
    } = this.settings;
    // Ending the session would still leave the record on an unattended screen.
    reply.header('Refresh', `${idleMinutes * 60}; url=${basePath}${SIGNED_OUT_PATH}`);
    const common = { patient: identityOf(details), path, csrfToken, answers, version, ending, idleMinutes };
    this.send(reply, template, { ...common, ...view }, status);
  }
}
