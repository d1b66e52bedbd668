import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import ipaddr from 'ipaddr.js';
import { Settings } from '../platform/config/settings';
import type { Client } from './client.entity';

export class TooManyRequests extends Error {
  constructor(
    message: string,
    readonly retryAfterSeconds: number,
  ) {
    super(message);
  }
}

export function setRetryAfter(reply: FastifyReply, error: unknown): void {
  if (error instanceof TooManyRequests) reply.header('Retry-After', error.retryAfterSeconds);
}

// Keeps memory bounded. Those who come after this many in one window are counted together.
const MOST_COUNTED = 50_000;

/** Counts by name, and starts again at each turn of its period. */
class Window {
  private turn = 0;
  private readonly counts = new Map<string, number>();

  constructor(
    private readonly seconds: number,
    private readonly limit: number,
    private readonly what: string,
  ) {}

  count(name: string): void {
    if (this.limit === 0) return;
    const now = Math.floor(Date.now() / 1000);
    const turn = Math.floor(now / this.seconds);
    if (turn !== this.turn) this.counts.clear();
    this.turn = turn;

    const key = this.counts.size < MOST_COUNTED || this.counts.has(name) ? name : '';
    const count = (this.counts.get(key) ?? 0) + 1;
    this.counts.set(key, count);
    if (count > this.limit) {
      throw new TooManyRequests(`The limit is ${this.limit} ${this.what}.`, this.seconds - (now % this.seconds));
    }
  }
}

/** One IPv6 host has a whole /64 to choose from. */
const networkOf = (address: string): string =>
  ipaddr.IPv6.isValid(address) ? ipaddr.IPv6.parse(address).parts.slice(0, 4).join() : address;

/** The limits are kept in each process. */
@Injectable()
export class RateLimiter {
  private readonly requests: Window;
  private readonly failures: Window;

  constructor({ rateLimit, badKeyLimit }: Settings) {
    this.requests = new Window(1, rateLimit, 'requests a second');
    this.failures = new Window(60, badKeyLimit, 'bad keys a minute');
  }

  count({ id }: Client): void {
    this.requests.count(id);
  }

  countFailure(address: string): void {
    this.failures.count(networkOf(address));
  }
}
