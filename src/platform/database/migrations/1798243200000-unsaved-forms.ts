import type { MigrationInterface, QueryRunner } from 'typeorm';

export class UnsavedForms1798243200000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`CREATE TABLE unsaved_forms (
      referral_id text NOT NULL REFERENCES referrals (id),
      page text NOT NULL,
      answers text NOT NULL,
      kept_at text NOT NULL,
      PRIMARY KEY (referral_id, page)
    )`);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('Undoing this would delete what clinicians have typed. Restore a backup instead.'));
  }
}
