import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { Database } from '../platform/database/database';
import { Letter } from './letter.entity';

@Injectable()
export class LetterService {
  constructor(private readonly database: Database) {}

  async store(transaction: EntityManager, referralId: string, pdf: Buffer): Promise<void> {
    await transaction.insert(Letter, { referralId, pdf });
  }

  async find(referralId: string): Promise<Buffer | null> {
    return (await this.database.read.findOneBy(Letter, { referralId }))?.pdf ?? null;
  }

  /** For a submitted referral, which always has one. */
  async get(referralId: string): Promise<Buffer> {
    const letter = await this.find(referralId);
    if (!letter) throw new Error('A submitted referral has lost its letter.');
    return letter;
  }
}
