import { join } from 'node:path';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Thread } from '../platform/threads/thread';
import type { LetterContent } from './letter-layout';

// The heap is limited, because by default V8 sizes it by the machine's memory and lets garbage build up to match.
const HEAP = { maxYoungGenerationSizeMb: 12, maxOldGenerationSizeMb: 256 };

/** Draws letters on a thread of their own, so that no other request waits for one. */
@Injectable()
export class LetterRenderer implements OnApplicationShutdown {
  private readonly thread = new Thread<LetterContent, Uint8Array>(join(__dirname, 'letter-thread.js'), {
    resourceLimits: HEAP,
  });

  async draw(letter: LetterContent): Promise<Buffer> {
    return Buffer.from(await this.thread.request(letter));
  }

  onApplicationShutdown(): Promise<void> {
    return this.thread.stop();
  }
}
