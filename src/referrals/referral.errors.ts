import type { Problem } from '../platform/parsing/parse-context';
import type { Status } from './referral.entity';

/** Why the life cycle said no. Each edge turns these into its own kind of answer. */

export class IdempotencyKeyReused extends Error {}

export class AlreadyEnded extends Error {
  constructor(readonly status: Status) {
    super(`The referral has ended already, as ${status}.`);
  }
}

export class VersionConflict extends Error {}

export class InvalidInput extends Error {
  constructor(readonly problems: Problem[]) {
    super('The referral needs attention.');
  }
}
