import { Injectable } from '@nestjs/common';
import { Settings } from '../config/settings';
import type { Client } from './client.entity';

export class TooManyRequests extends Error {}

export const RETRY_AFTER_SECONDS = 1;

/** Counts each client's requests in each second, in this process. */
@Injectable()
export class RateLimit {
  private second = 0;
  private readonly counts = new Map<string, number>();

  constructor(private readonly settings: Settings) {}

  count({ id }: Client): void {
    const { rateLimit } = this.settings;
    if (rateLimit === 0) return;

    const second = Math.floor(Date.now() / 1000);
    if (second !== this.second) this.counts.clear();
    this.second = second;
    const count = (this.counts.get(id) ?? 0) + 1;
    this.counts.set(id, count);
    if (count > rateLimit) throw new TooManyRequests(`The limit is ${rateLimit} requests a second.`);
  }
}
