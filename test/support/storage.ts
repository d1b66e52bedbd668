import { randomUUID } from 'node:crypto';
import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { Client } from 'pg';

const cluster = process.env.TEST_POSTGRES_URL;

export const onPostgres = Boolean(cluster);

export async function administer(sql: string, url = cluster) {
  const client = new Client(url);
  await client.connect();
  return (await client.query(sql).finally(() => client.end())).rows;
}

/** An empty folder and, when the tests run on PostgreSQL, an empty database, created with these options. */
export async function newStorage(options = '') {
  const folder = await mkdtemp(join(tmpdir(), 'eers-test-'));
  const name = `eers_${randomUUID().replaceAll('-', '')}`;
  if (cluster) await administer(`CREATE DATABASE ${name} ${options}`);
  return {
    name,
    folder,
    env: { EERS_DATA_DIR: join(folder, 'data'), DATABASE_URL: cluster ? new URL(name, cluster).href : '' },
    /** Runs SQL without the product's own connection, which would migrate first. */
    async direct(sql: string) {
      if (cluster) return administer(sql, new URL(name, cluster).href);
      await mkdir(join(folder, 'data'), { recursive: true });
      const sqlite = new Sqlite(join(folder, 'data', 'eers.sqlite'));
      try {
        sqlite.pragma('foreign_keys = OFF');
        return sql.startsWith('SELECT') ? sqlite.prepare(sql).all() : sqlite.exec(sql);
      } finally {
        sqlite.close();
      }
    },
    async remove() {
      await rm(folder, { recursive: true, force: true });
      if (cluster) await administer(`DROP DATABASE ${name} WITH (FORCE)`);
    },
  };
}
