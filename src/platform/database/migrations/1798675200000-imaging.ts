import type { MigrationInterface, QueryRunner } from 'typeorm';

const statements = (bytes: string): string[] => [
  `CREATE TABLE file_facts (
    upload_id text NOT NULL PRIMARY KEY REFERENCES uploads (id) ON DELETE CASCADE,
    facts text NOT NULL
  )`,
  `CREATE TABLE previews (
    upload_id text NOT NULL REFERENCES uploads (id) ON DELETE CASCADE,
    frame integer NOT NULL,
    media_type text NOT NULL,
    bytes ${bytes} NOT NULL,
    PRIMARY KEY (upload_id, frame)
  )`,
  ...['attachments', 'replies'].flatMap((table) => [
    `ALTER TABLE ${table} ADD COLUMN held_since text`,
    `ALTER TABLE ${table} ADD COLUMN held_reason text`,
    `CREATE INDEX ${table}_held ON ${table} (referral_id) WHERE held_since IS NOT NULL`,
  ]),
];

export class Imaging1798675200000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    const bytes = runner.dataSource.options.type === 'postgres' ? 'bytea' : 'blob';
    for (const statement of statements(bytes)) await runner.query(statement);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('Undoing this would release files that are unscanned. Restore a backup instead.'));
  }
}
