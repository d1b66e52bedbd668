import iconv from 'iconv-lite';
import type { MigrationInterface, QueryRunner } from 'typeorm';

interface Row {
  id: string;
  practice_ods_code: string;
  content_type: string | null;
  body: Buffer;
}

// A request can be a megabyte long.
const BATCH = 50;

/** Only the code need be read rightly, and that is ASCII. */
function decoded({ body, content_type }: Row): string {
  const marked = { efbb: 'utf8', fffe: 'utf16le', feff: 'utf16be' }[body.toString('hex', 0, 2)];
  const declared = /\bcharset\s*=\s*["']?([^\s"';,]+)/i.exec(content_type ?? '')?.[1] ?? '';
  const charset = /^unicode$/i.test(declared) ? 'utf16le' : declared;
  return iconv.decode(body, marked ?? (iconv.encodingExists(charset) ? charset : 'utf8'));
}

/** Names were taken in any letter case. */
const member = (node: unknown, name: string): unknown =>
  Object.entries(node ?? {}).find(([key]) => key.trim().toLowerCase() === name)?.[1];

/** Null if the request cannot be read. The code that is held then stays, as nothing better is known. */
function postedCode(row: Row): string | null {
  try {
    const sent = ['referrer', 'practice', 'odscode'].reduce(member, JSON.parse(decoded(row)));
    if (typeof sent !== 'string' && typeof sent !== 'number') return null;
    const code = String(sent)
      // eslint-disable-next-line no-control-regex
      .replace(/\u001b\[[\d;]*m/g, '')
      .toUpperCase()
      .replace(/[^A-Z\d]/g, '');
    return /^.{3,10}$/.test(code) ? code : null;
  } catch {
    return null;
  }
}

async function recoverFromRequests(runner: QueryRunner): Promise<void> {
  const nth = (index: number): string => runner.dataSource.driver.createParameter('', index);
  // One that is still at its first version has never been corrected.
  const select = `SELECT id, practice_ods_code, content_type, body FROM referrals JOIN receipts ON referral_id = id
    WHERE id > ${nth(0)} AND version > 1 ORDER BY id LIMIT ${BATCH}`;
  for (let after: string | undefined = ''; after !== undefined;) {
    const rows = (await runner.query(select, [after])) as Row[];
    for (const row of rows) {
      const code = postedCode(row);
      if (code === null || code === row.practice_ods_code) continue;
      await runner.query(`UPDATE referrals SET practice_ods_code = ${nth(0)} WHERE id = ${nth(1)}`, [code, row.id]);
    }
    after = rows.at(-1)?.id;
  }
}

/** A copy has no request of its own. Each pass reaches the copies of the last pass's. */
async function passOnToCopies(runner: QueryRunner): Promise<void> {
  const original = `(SELECT practice_ods_code FROM referrals original WHERE original.id = referrals.replaces_id)`;
  const strays = `replaces_id IS NOT NULL AND practice_ods_code <> ${original}`;
  while (((await runner.query(`SELECT id FROM referrals WHERE ${strays} LIMIT 1`)) as unknown[]).length > 0) {
    await runner.query(`UPDATE referrals SET practice_ods_code = ${original} WHERE ${strays}`);
  }
}

/** Sets each referral's practice to the one that was posted. Earlier formats let it follow the clinician's corrections. */
export class PostedPractice1798286400000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await recoverFromRequests(runner);
    await passOnToCopies(runner);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('Undoing this would show referrals to other practices. Restore a backup instead.'));
  }
}
