import { join } from 'node:path';
import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Environment, FileSystemLoader } from 'nunjucks';
import { AuditService } from '../../audit/audit.service';
import { Settings } from '../../platform/config/settings';
import { identityOf } from '../../referrals/summary/identity';
import { SIGNED_OUT_PATH } from '../referrer/paths';
import type { PageContext } from '../referrer/session.guard';
import { Assets, DESIGN_SYSTEM, idleTimes } from './assets';
import { typedIn } from './form-answers';

@Injectable()
export class PageRenderer {
  private readonly templates = new Environment(
    new FileSystemLoader([join(__dirname, 'views'), join(__dirname, '../referrer/views'), DESIGN_SYSTEM]),
    {
      autoescape: true,
    },
  );

  constructor(
    private readonly settings: Settings,
    private readonly audit: AuditService,
    assets: Assets,
  ) {
    const { basePath, operatorName } = settings;
    this.templates
      .addGlobal('basePath', basePath)
      .addGlobal('operatorName', operatorName)
      .addGlobal('assetsVersion', assets.version);
  }

  send(reply: FastifyReply, template: string, view: object, status = 200): void {
    reply
      .status(status)
      .type('text/html; charset=utf-8')
      .send(this.templates.render(`${template}.njk`, view));
  }

  /** A page about the visit's referral: it carries the patient's banner, and what its forms must post back. */
  async sendFor(
    { referral, actor, path, page, csrfToken, answers, isRestored }: PageContext,
    reply: FastifyReply,
    template: string,
    view: object,
    status = 200,
  ): Promise<void> {
    await this.audit.viewed(actor, referral.id, `the ${template} page`);
    const { details, version, ending } = referral;
    const { basePath, links } = this.settings;
    const query = page === null ? '' : `?${new URLSearchParams({ page }).toString()}`;
    const idle = {
      ...idleTimes(this.settings),
      minutes: links.idleMinutes,
      stayUrl: `${path}/stay${query}`,
      keepUrl: `${path}/keep${query}`,
      signedOutUrl: basePath + SIGNED_OUT_PATH,
      hasTyping: typedIn(answers) !== null,
    };
    const common = { patient: identityOf(details), path, csrfToken, answers, isRestored, version, ending, idle };
    this.send(reply, template, { ...common, ...view }, status);
  }
}
