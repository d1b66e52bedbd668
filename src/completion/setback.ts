import type { Problem } from '../reading/place';
import { ChangedMeanwhile, NotAccepted } from '../referrals/refusals';

/** Why a form must be shown again, with what was typed still in it. */
export interface Setback {
  status: 409 | 422;
  problems: Problem[];
}

const STALE: Problem = {
  field: '',
  message:
    'This referral was changed in another tab, so nothing was saved or sent. Check everything on this page before you try again',
};

/** Runs a form's action, and gives null if it went through. */
export async function attempt(action: () => Promise<void>): Promise<Setback | null> {
  try {
    await action();
    return null;
  } catch (error) {
    if (error instanceof NotAccepted) return { status: 422, problems: error.problems };
    if (error instanceof ChangedMeanwhile) return { status: 409, problems: [STALE] };
    throw error;
  }
}

export const messagesByField = (problems: Problem[]): Record<string, string> =>
  Object.fromEntries(problems.map(({ field, message }) => [field, message]));
