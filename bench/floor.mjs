// The least that a durable service can do: node:http, JSON.parse, and a synced SQLite insert with group commit.
import { randomUUID } from 'node:crypto';
import { createServer } from 'node:http';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';

const database = new Sqlite(join(process.env.EERS_DATA_DIR, 'floor.sqlite'));
database.pragma('journal_mode = WAL');
database.pragma('synchronous = FULL');
database.exec('CREATE TABLE referrals (id text PRIMARY KEY, status text, body text)');
const insert = database.prepare(`INSERT INTO referrals VALUES (?, 'incomplete', ?)`);
const select = database.prepare('SELECT status FROM referrals WHERE id = ?').pluck();
const insertAll = database.transaction((rows) => rows.forEach(({ id, body }) => insert.run(id, body)));

const send = (response, status, body) =>
  response.writeHead(status, { 'Content-Type': 'application/json' }).end(JSON.stringify(body));

const waiting = [];
function commit() {
  const group = waiting.splice(0);
  insertAll(group);
  for (const { id, response } of group) {
    send(response, 201, { referralID: id, referralURL: `http://127.0.0.1/${id}`, referralStatus: 'incomplete' });
  }
}

createServer((request, response) => {
  if (request.method === 'GET') {
    const referralStatus = select.get(request.url.split('/')[2]);
    return send(response, referralStatus ? 200 : 404, { referralStatus });
  }
  const chunks = [];
  request.on('data', (chunk) => chunks.push(chunk));
  request.on('end', () => {
    const body = JSON.stringify(JSON.parse(Buffer.concat(chunks).toString()));
    if (waiting.push({ id: randomUUID(), body, response }) === 1) setImmediate(commit);
  });
}).listen(process.env.PORT, '127.0.0.1');
