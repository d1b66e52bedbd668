import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

const COLLECT_EVERY_BYTES = 4 * 1024 * 1024;

type Collect = (options: { type: 'minor' }) => void;

let collect: Collect | undefined;
let uncollected = 0;

/**
 * Call this with each buffer of a large body. Left alone, V8 lets 32 MB or more of spent buffers pile up before it
 * frees any, since reading a file makes little other garbage. Collecting only the young ones is quick.
 */
export function freeSpentBuffers({ length }: Buffer): void {
  uncollected += length;
  if (uncollected < COLLECT_EVERY_BYTES) return;
  uncollected = 0;
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as Collect;
  }
  collect({ type: 'minor' });
}
