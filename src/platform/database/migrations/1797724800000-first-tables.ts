import type { MigrationInterface, QueryRunner } from 'typeorm';

// Instants are ISO 8601 text in UTC and documents are JSON text, so both engines hold the very same values.
const statements = (bytes: string): string[] => [
  `CREATE TABLE clients (
    id text NOT NULL PRIMARY KEY,
    name text NOT NULL UNIQUE,
    role text NOT NULL,
    ods_codes text NOT NULL,
    created_at text NOT NULL
  )`,
  `CREATE TABLE api_keys (
    id text NOT NULL PRIMARY KEY,
    client_id text NOT NULL REFERENCES clients (id),
    key_hash text NOT NULL UNIQUE,
    created_at text NOT NULL,
    revoked_at text
  )`,
  `CREATE TABLE services (
    id text NOT NULL PRIMARY KEY,
    name text NOT NULL,
    ods_code text NOT NULL,
    clinics text NOT NULL,
    created_at text NOT NULL
  )`,
  `CREATE TABLE referrals (
    id text NOT NULL PRIMARY KEY,
    client_id text NOT NULL REFERENCES clients (id),
    status text NOT NULL,
    version integer NOT NULL,
    provider_ods_code text,
    created_at text NOT NULL,
    updated_at text NOT NULL,
    ending text,
    warnings text NOT NULL,
    details text NOT NULL
  )`,
  `CREATE TABLE receipts (
    referral_id text NOT NULL PRIMARY KEY REFERENCES referrals (id),
    client_id text NOT NULL REFERENCES clients (id),
    idempotency_key text,
    fingerprint text,
    content_type text,
    body ${bytes} NOT NULL
  )`,
  `CREATE UNIQUE INDEX receipts_by_idempotency_key ON receipts (client_id, idempotency_key)
    WHERE idempotency_key IS NOT NULL`,
  `CREATE TABLE letters (
    referral_id text NOT NULL PRIMARY KEY REFERENCES referrals (id),
    pdf ${bytes} NOT NULL
  )`,
  `CREATE TABLE referral_links (
    token_hash text NOT NULL PRIMARY KEY,
    referral_id text NOT NULL REFERENCES referrals (id),
    created_at text NOT NULL
  )`,
  `CREATE TABLE browser_sessions (
    token_hash text NOT NULL PRIMARY KEY,
    referral_id text NOT NULL REFERENCES referrals (id),
    expires_at text NOT NULL
  )`,
  `CREATE INDEX browser_sessions_by_expiry ON browser_sessions (expires_at)`,
];

export class FirstTables1797724800000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    const bytes = runner.dataSource.options.type === 'postgres' ? 'bytea' : 'blob';
    for (const statement of statements(bytes)) await runner.query(statement);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('Undoing this would delete every referral. Restore a backup instead.'));
  }
}
