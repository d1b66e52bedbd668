import { Injectable } from '@nestjs/common';
import { appendToTrails } from '../audit/audit-trail';
import type { Actor } from '../events/actor';
import { Database } from '../platform/database/database';
import { upsertAll } from '../platform/database/statements';
import { UnsavedForm } from './unsaved-form.entity';

type Answers = UnsavedForm['answers'];

/** Holds what was typed through an idle sign-out. The browser's own storage would leave it on a shared computer. */
@Injectable()
export class UnsavedFormService {
  constructor(private readonly database: Database) {}

  keep(referralId: string, page: string, answers: Answers, actor: Actor): Promise<void> {
    return this.database.write(async (transaction) => {
      await upsertAll(transaction, UnsavedForm, [{ referralId, page, answers, keptAt: new Date().toISOString() }]);
      await appendToTrails(transaction, actor, { trailId: referralId, action: 'typing kept', detail: { page } });
    });
  }

  async find(referralId: string, page: string): Promise<Answers | null> {
    return (await this.database.read.findOneBy(UnsavedForm, { referralId, page }))?.answers ?? null;
  }

  async pagesOf(referralId: string): Promise<string[]> {
    const forms = await this.database.read.find(UnsavedForm, { select: { page: true }, where: { referralId } });
    return forms.map(({ page }) => page);
  }

  async discard(referralId: string, page: string): Promise<void> {
    // There is seldom one, and a read costs far less than a write.
    if (!(await this.database.read.existsBy(UnsavedForm, { referralId, page }))) return;
    await this.database.write((transaction) => transaction.delete(UnsavedForm, { referralId, page }));
  }
}
