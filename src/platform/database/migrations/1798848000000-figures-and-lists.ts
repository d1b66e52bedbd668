import type { MigrationInterface, QueryRunner } from 'typeorm';

const first = (instant: string, table: string, condition = '1 = 1'): string =>
  `(SELECT min(${instant}) FROM ${table} WHERE referral_id = p.referral_id AND ${condition})`;

const worklist = (name: string, equal: string, condition: string): string =>
  `CREATE INDEX progress_${name} ON progress (provider_ods_code, ${equal}, priority_rank DESC, first_sent_at, referral_id)
   WHERE standing = 'active' AND ${condition}`;

function statements(onPostgres: boolean): string[] {
  const secondsTo = (instant: string): string =>
    onPostgres
      ? `round(extract(epoch FROM ${instant}::timestamptz - p.released_at::timestamptz))`
      : `round(unixepoch(${instant}, 'subsec') - unixepoch(p.released_at, 'subsec'))`;
  return [
    `CREATE TABLE referral_figures (
      sent_at text NOT NULL,
      referral_id text NOT NULL REFERENCES progress (referral_id),
      service_id text NOT NULL,
      practice_ods_code text NOT NULL,
      urgency_rank integer NOT NULL,
      receipt_seconds integer,
      triage_seconds integer,
      booking_seconds integer,
      rejection text,
      has_reply boolean NOT NULL,
      PRIMARY KEY (sent_at, referral_id)
    ) ${onPostgres ? '' : 'WITHOUT ROWID'}`,
    // No rejection that is already stored has a coded reason.
    `INSERT INTO referral_figures SELECT p.released_at, p.referral_id, p.service_id, r.practice_ods_code, p.urgency_rank,
       ${secondsTo('p.received_at')},
       ${secondsTo(first('at', 'steps', `stage IN ('accepted', 'rejected')`))},
       ${secondsTo(first('booked_at', 'appointments'))},
       CASE WHEN p.stage = 'rejected' THEN 'other' END,
       p.stage IN ('completed', 'rejected') OR ${first('at', 'replies')} IS NOT NULL
     FROM progress p JOIN referrals r ON r.id = p.referral_id ORDER BY p.released_at`,
    'CREATE UNIQUE INDEX referral_figures_by_referral ON referral_figures (referral_id)',
    'DROP INDEX progress_by_sending',

    // SQLite has no statistics, and chooses the index that has most of a query's equal columns, so these repeat them.
    'DROP INDEX progress_worklist',
    worklist('to_triage', 'standing', `stage IN ('requested', 'received')`),
    worklist('in_care', 'standing', `stage IN ('accepted', 'in-progress')`),
    worklist('to_enter', 'standing, route', `route = 'ers' AND ubrn IS NULL AND stage <> 'rejected'`),

    'DROP INDEX progress_with_news',
    `CREATE INDEX progress_with_news ON progress (provider_ods_code, priority_rank DESC, provider_news_at, referral_id)
     WHERE provider_news_at IS NOT NULL`,

    // These three now hold all that their lists and searches read, so the rows themselves need not be.
    'DROP INDEX referrals_by_practice',
    'CREATE INDEX referrals_by_practice ON referrals (practice_ods_code, created_at, id, status)',
    'DROP INDEX progress_with_practice_news',
    'CREATE INDEX progress_with_practice_news ON progress (referral_id) WHERE practice_news_at IS NOT NULL',
    'DROP INDEX patient_names_by_folded',
    'CREATE INDEX patient_names_by_folded ON patient_names (folded, referral_id)',
  ];
}

export class FiguresAndLists1798848000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    for (const statement of statements(runner.dataSource.options.type === 'postgres')) await runner.query(statement);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('Migrations only go forwards. Restore a backup instead.'));
  }
}
