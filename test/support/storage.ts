import { randomUUID } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Client } from 'pg';

const cluster = process.env.TEST_POSTGRES_URL;

export const onPostgres = Boolean(cluster);

export async function administer(sql: string) {
  const client = new Client(cluster);
  await client.connect();
  await client.query(sql).finally(() => client.end());
}

/** An empty folder and, when the tests run on PostgreSQL, an empty database. */
export async function newStorage() {
  const folder = await mkdtemp(join(tmpdir(), 'eers-test-'));
  const name = `eers_${randomUUID().replaceAll('-', '')}`;
  if (cluster) await administer(`CREATE DATABASE ${name}`);
  return {
    name,
    env: { EERS_DATA_DIR: join(folder, 'data'), DATABASE_URL: cluster ? new URL(name, cluster).href : '' },
    async remove() {
      await rm(folder, { recursive: true, force: true });
      if (cluster) await administer(`DROP DATABASE ${name} WITH (FORCE)`);
    },
  };
}
