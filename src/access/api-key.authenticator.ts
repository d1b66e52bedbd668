import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { addressOf } from '../platform/http/address';
import { ApiKeys } from './api-key.service';
import type { KeyHolder } from './principal';
import { RateLimit } from './rate-limiter';

/** What every route that takes a key does with it first. */
@Injectable()
export class KeyCheck {
  constructor(
    private readonly keys: ApiKeys,
    private readonly rateLimit: RateLimit,
  ) {}

  /** Gives null for a bad key, and throws past a limit. A good key works however many bad ones came from its address. */
  async holderOf(key: string | null, request: FastifyRequest): Promise<KeyHolder | null> {
    const [held, address] = [key === null ? null : await this.keys.holderOf(key), addressOf(request)];
    if (!held) {
      this.rateLimit.countFailure(address);
      return null;
    }
    const { client, keyId } = held;
    this.rateLimit.count(client);
    return { ...client, actor: { name: `${client.role} ${client.name}`, credential: `key ${keyId}`, address } };
  }
}
