import type { FastifyRequest } from 'fastify';
import { FORMS } from './forms/forms';

/** The pages on which something can be typed, by their addresses under the referral's own. */
export const FORM_PAGES = new Map([
  ['', 'Send'],
  ['/attachments', 'Attachments'],
  ['/close', 'Close without sending'],
  ['/withdraw', 'Withdraw the referral'],
  ['/answer', 'Your answer'],
  ['/files', 'Add files'],
  ...FORMS.map(({ name, title }): [string, string] => [`/change/${name}`, title]),
]);

/** Returns the page that a request shows or whose form it posts, or null if that page has no form. */
export function formPageOf({ routeOptions, params, query }: FastifyRequest): string | null {
  const [, route = ''] = routeOptions.url?.split(':id') ?? [];
  const page = ['/stay', '/keep'].includes(route)
    ? (query as { page?: unknown }).page
    : route.replace(/^\/(submit|print)$/, '').replace(':form', () => (params as { form: string }).form);
  return typeof page === 'string' && FORM_PAGES.has(page) ? page : null;
}
