import { createParamDecorator } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import type { Client } from './client.entity';

export type KeyedRequest = FastifyRequest & { caller?: Client };

/** The client whose key the route's guard accepted. */
export const Caller = createParamDecorator((_data, context): Client => {
  const { caller } = context.switchToHttp().getRequest<KeyedRequest>();
  if (!caller) throw new Error('This route has no guard.');
  return caller;
});
