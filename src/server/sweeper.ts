import type { Settings } from '../config/settings';
import type { Uploads } from '../documents/uploads';
import { UPLOAD_TIME_LIMIT_MS } from '../http/deadline';
import type { Log } from '../http/log';

const EVERY_MS = 60_000;
// Node checks its time limits only now and then, and two instances' clocks may differ.
const ABANDONED_AFTER_MS = UPLOAD_TIME_LIMIT_MS + 5 * 60_000;

/** Deletes the uploads that a crash left unfinished. Gives the way to stop. */
export function startSweeper(uploads: Uploads, { databaseUrl }: Settings, log: Log): () => void {
  const sweep = (olderThanMs: number): void => {
    uploads.sweep(new Date(Date.now() - olderThanMs)).catch(() => {
      log.warn('Abandoned uploads could not be cleared. This will be tried again.');
    });
  };
  // SQLite has one server, so what is unfinished at its start is abandoned. On PostgreSQL it may be another instance's.
  sweep(databaseUrl ? ABANDONED_AFTER_MS : 0);
  const timer = setInterval(sweep, EVERY_MS, ABANDONED_AFTER_MS);
  return () => {
    clearInterval(timer);
  };
}
