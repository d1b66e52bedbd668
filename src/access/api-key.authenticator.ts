import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { addressOf } from '../platform/http/address';
import { ApiKeyService } from './api-key.service';
import type { ClientPrincipal } from './principal';
import { RateLimiter } from './rate-limiter';

/** What every route that takes a key does with it first. */
@Injectable()
export class ApiKeyAuthenticator {
  constructor(
    private readonly keys: ApiKeyService,
    private readonly rateLimit: RateLimiter,
  ) {}

  /** Gives null for a bad key, and throws past a limit. A good key works however many bad ones came from its address. */
  async authenticate(key: string | null, request: FastifyRequest): Promise<ClientPrincipal | null> {
    const [held, address] = [key === null ? null : await this.keys.findByKey(key), addressOf(request)];
    if (!held) {
      this.rateLimit.countFailure(address);
      return null;
    }
    const { client, keyId } = held;
    this.rateLimit.count(client);
    return { ...client, actor: { name: `${client.role} ${client.name}`, credential: `key ${keyId}`, address } };
  }
}
