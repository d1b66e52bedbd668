import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { join } from 'node:path';
import type { FastifyInstance, InjectOptions, RouteOptions } from 'fastify';
import { ROOT } from './process';

const built = (path: string) => import(join(ROOT, 'dist', path));

// Fastify ignores a trailing slash, so `/docs` and `/docs/` are one route.
const nameOf = ({ method, url }) => `${method} ${url.replace(/(.)\/$/, '$1')}`;

/**
 * Builds the application without serving it, and asks its router for every route and for the route that takes each
 * request. A request is a method and a path, and it gets null if no route takes it.
 */
export async function askRouter(requests: string[]) {
  const registered: RouteOptions[] = [];
  // Fastify announces a new instance here, before Nest or a plugin can add a route to it.
  const watch = ({ fastify }: { fastify: FastifyInstance }) => {
    fastify.addHook('onRoute', (route) => void registered.push({ ...route }));
    fastify.addHook('onRequest', ({ routeOptions }, reply) => {
      reply.hijack().raw.end(JSON.stringify(routeOptions.url ? nameOf(routeOptions) : null));
    });
  };
  const [{ createApp }, { Settings }] = [await built('server/create-app'), await built('platform/config/settings')];
  const settings = new Settings({ EERS_LOG_LEVEL: 'silent' });
  subscribe('fastify.initialization', watch);
  const app = await createApp(settings, {}).finally(() => unsubscribe('fastify.initialization', watch));
  try {
    await app.init();
    const server: FastifyInstance = await app.getHttpAdapter().getInstance().ready();
    const takenBy = new Map<string, string | null>();
    for (const request of requests) {
      const [method, url] = request.split(' ');
      takenBy.set(request, (await server.inject({ method: method as InjectOptions['method'], url })).json());
    }
    // Fastify answers a HEAD with the handler of its GET, so the two cannot differ in whom they let in.
    const isCopyOfGet = ({ method, handler }: RouteOptions) =>
      method === 'HEAD' && registered.some((other) => other.method === 'GET' && other.handler === handler);
    return { routes: [...new Set(registered.filter((route) => !isCopyOfGet(route)).map(nameOf))], takenBy };
  } finally {
    await app.close();
  }
}
