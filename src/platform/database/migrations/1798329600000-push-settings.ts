import type { MigrationInterface, QueryRunner } from 'typeorm';

const STATEMENTS = [
  `ALTER TABLE services ADD COLUMN push_form text NOT NULL DEFAULT 'conditional'`,
  `ALTER TABLE services ADD COLUMN credentials_origin text`,
  `ALTER TABLE services ADD COLUMN client_certificate text`,
  `ALTER TABLE services ADD COLUMN client_certificate_origin text`,
  `ALTER TABLE deliveries ADD COLUMN was_refused boolean NOT NULL DEFAULT FALSE`,
  `ALTER TABLE deliveries ADD COLUMN sent_at text`,
  // An earlier attempt may have arrived, unless its result shows that it never connected or had no token.
  `UPDATE deliveries SET sent_at = (
    SELECT max(started_at) FROM attempts WHERE delivery_id = deliveries.id AND coalesce(result, '') NOT IN (
      'The connection failed (ECONNREFUSED)', 'The connection failed (ENOTFOUND)', 'The connection failed (EAI_AGAIN)',
      'The connection failed (UND_ERR_CONNECT_TIMEOUT)'
    ) AND coalesce(result, '') NOT LIKE '%token server%'
  ) WHERE channel = 'hospital' AND event = 'referral'`,
  // A BaRS message was always stored before it was sent.
  `UPDATE deliveries SET sent_at = NULL WHERE sent_at IS NOT NULL AND body IS NULL AND state <> 'delivered'
    AND referral_id IN (SELECT referral_id FROM progress WHERE route = 'bars')`,
];

const LONGEST_EMERGENCY_WAIT_MS = 5 * 60_000;

export class PushSettings1798329600000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    for (const statement of STATEMENTS) await runner.query(statement);
    await this.bindCredentials(runner);

    // Retry-After had no cap, so a delivery may be days from its next try.
    const latest = new Date(Date.now() + LONGEST_EMERGENCY_WAIT_MS).toISOString();
    await runner.query(`UPDATE deliveries SET due_at = '${latest}' WHERE state = 'waiting' AND due_at > '${latest}'`);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('Undoing this would delete every client certificate. Restore a backup instead.'));
  }

  /** Credentials with no endpoint may belong to one that was cleared, so they get an origin that matches none. */
  private async bindCredentials(runner: QueryRunner): Promise<void> {
    const [first, second] = runner.dataSource.options.type === 'postgres' ? ['$1', '$2'] : ['?', '?'];
    const services = (await runner.query(`SELECT id, endpoint FROM services WHERE credentials IS NOT NULL`)) as {
      id: string;
      endpoint: string | null;
    }[];
    for (const { id, endpoint } of services) {
      const origin = endpoint ? new URL(endpoint).origin : 'unknown';
      await runner.query(`UPDATE services SET credentials_origin = ${first} WHERE id = ${second}`, [origin, id]);
    }
  }
}
