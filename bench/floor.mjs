// The least that a durable service can do: node:http, JSON.parse, and one committed insert or one select.
import { randomUUID } from 'node:crypto';
import { createServer } from 'node:http';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import pg from 'pg';

const { DATABASE_URL, EERS_DATA_DIR, PORT } = process.env;
const TABLE = 'CREATE TABLE referrals (id text PRIMARY KEY, status text, body text)';

/** Inserts that arrive together share one synced commit. */
function onSqlite() {
  const database = new Sqlite(join(EERS_DATA_DIR, 'floor.sqlite'));
  database.pragma('journal_mode = WAL');
  database.pragma('synchronous = FULL');
  database.exec(TABLE);
  const insert = database.prepare(`INSERT INTO referrals VALUES (?, 'incomplete', ?)`);
  const select = database.prepare('SELECT status FROM referrals WHERE id = ?').pluck();
  const insertAll = database.transaction((rows) => rows.forEach(({ id, body }) => insert.run(id, body)));
  const waiting = [];
  const commit = () => {
    const group = waiting.splice(0);
    insertAll(group);
    for (const { done } of group) done();
  };
  return {
    store: (id, body, done) => waiting.push({ id, body, done }) === 1 && setImmediate(commit),
    find: (id, done) => done(select.get(id)),
  };
}

/** Both statements are prepared. The pool has ten connections, as the service's does. */
async function onPostgres() {
  const pool = new pg.Pool({ connectionString: DATABASE_URL });
  await pool.query(TABLE);
  const insert = { name: 'insert', text: `INSERT INTO referrals VALUES ($1, 'incomplete', $2)` };
  const select = { name: 'select', text: 'SELECT status FROM referrals WHERE id = $1' };
  return {
    store: (id, body, done) => pool.query({ ...insert, values: [id, body] }).then(done),
    find: (id, done) => pool.query({ ...select, values: [id] }).then(({ rows }) => done(rows[0]?.status)),
  };
}

const { store, find } = DATABASE_URL ? await onPostgres() : onSqlite();

createServer((request, response) => {
  const send = (status, body) =>
    response.writeHead(status, { 'Content-Type': 'application/json' }).end(JSON.stringify(body));
  if (request.method === 'GET')
    return find(request.url.split('/')[2], (referralStatus) => send(referralStatus ? 200 : 404, { referralStatus }));
  const chunks = [];
  request.on('data', (chunk) => chunks.push(chunk));
  request.on('end', () => {
    const id = randomUUID();
    store(id, JSON.stringify(JSON.parse(Buffer.concat(chunks).toString())), () =>
      send(201, { referralID: id, referralURL: `http://127.0.0.1/${id}`, referralStatus: 'incomplete' }),
    );
  });
}).listen(PORT, '127.0.0.1');
