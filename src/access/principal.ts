import { createParamDecorator } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import type { Actor } from '../events/actor';
import type { Client } from './client.entity';

/** A client, in one request. */
export interface ClientPrincipal extends Client {
  actor: Actor;
}

export type KeyedRequest = FastifyRequest & { caller?: ClientPrincipal };

/** The client whose key the route's guard accepted. */
export const CurrentClient = createParamDecorator((_data, context): ClientPrincipal => {
  const { caller } = context.switchToHttp().getRequest<KeyedRequest>();
  if (!caller) throw new Error('This route has no guard.');
  return caller;
});
