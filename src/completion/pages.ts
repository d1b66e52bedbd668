import { dirname, join } from 'node:path';
import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Environment, FileSystemLoader } from 'nunjucks';
import { Settings } from '../config/settings';
import { identityOf } from '../referrals/summary/identity';
import type { Visit } from './visit';

export const DESIGN_SYSTEM = join(dirname(require.resolve('nhsuk-frontend/package.json')), 'dist');

@Injectable()
export class Pages {
  private readonly templates = new Environment(new FileSystemLoader([join(__dirname, 'views'), DESIGN_SYSTEM]), {
    autoescape: true,
  });

  constructor({ basePath, operatorName }: Settings) {
    this.templates.addGlobal('basePath', basePath).addGlobal('operatorName', operatorName);
  }

  send(reply: FastifyReply, template: string, view: object, status = 200): void {
    reply
      .status(status)
      .type('text/html; charset=utf-8')
      .send(this.templates.render(`${template}.njk`, view));
  }

  /** A page about the visit's referral: it carries the patient's banner, and what its forms must post back. */
  sendFor(
    { referral, path, csrfToken, answers }: Visit,
    reply: FastifyReply,
    template: string,
    view: object,
    status = 200,
  ): void {
    const common = { patient: identityOf(referral.details), path, csrfToken, answers, version: referral.version };
    this.send(reply, template, { ...common, ...view }, status);
  }
}
