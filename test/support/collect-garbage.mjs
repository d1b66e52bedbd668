// Loaded into a server that is started with --expose-gc, so that its resident memory shows what it still holds.
import { isMainThread } from 'node:worker_threads';

if (isMainThread) setInterval(globalThis.gc, 500).unref();
