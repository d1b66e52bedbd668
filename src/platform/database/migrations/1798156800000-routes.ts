import type { MigrationInterface, QueryRunner } from 'typeorm';

const STATEMENTS = [
  `ALTER TABLE services ADD COLUMN via_ers boolean NOT NULL DEFAULT FALSE`,
  `ALTER TABLE services ADD COLUMN bars text`,
  `CREATE TABLE ers_overrides (subject text NOT NULL PRIMARY KEY, codes text NOT NULL)`,
  `ALTER TABLE progress ADD COLUMN route text NOT NULL DEFAULT 'direct'`,
  `ALTER TABLE progress ADD COLUMN ubrn text`,
  `CREATE INDEX progress_by_ubrn ON progress (ubrn) WHERE ubrn IS NOT NULL`,
  `ALTER TABLE steps ADD COLUMN ubrn text`,
  `ALTER TABLE deliveries ADD COLUMN remote_id text`,
];

export class Routes1798156800000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    for (const statement of STATEMENTS) await runner.query(statement);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('Undoing this would delete every UBRN. Restore a backup instead.'));
  }
}
