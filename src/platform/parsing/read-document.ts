import { validateSync, type ValidationError } from 'class-validator';
import type { Member } from './json';
import { readModel } from './model';
import { ParseContext, type Problem } from './parse-context';
import type { Model } from './reader';

export interface Fault extends Problem {
  /** The class-validator constraint that failed, or `UNREADABLE`. */
  rule: string;
}

export const UNREADABLE = 'unreadable';

export interface ParseResult<T> {
  /** The value is complete only when there are no faults. */
  value: T;
  faults: Fault[];
  warnings: Problem[];
}

/** Converts what was sent into a DTO, then checks the DTO's rules. Reports every problem, not just the first. */
export function readDocument<T extends object>(
  model: Model<T>,
  members: Member[],
  context = new ParseContext(),
): ParseResult<T> {
  const value = readModel(model, members, context);
  const { errors, warnings } = context.findings;

  // A value that could not be read is null by now. It is skipped so that neither it nor its children are also reported
  // as missing.
  const unreadable = new Set(errors.map(({ field }) => field));
  const ruleFaults = [...faultsIn(validateSync(value, { forbidUnknownValues: false }), unreadable)];
  const readFaults = capped(errors).map((error) => ({ ...error, rule: UNREADABLE }));
  return { value, warnings: capped(warnings), faults: [...ruleFaults, ...readFaults] };
}

// The cap is more than a referral has fields. Without it, a long list of bad items would get a response many times its
// size.
const MAX_PROBLEMS = 200;

function capped(problems: Problem[]): Problem[] {
  const more = problems.length - MAX_PROBLEMS;
  return more > 0
    ? [...problems.slice(0, MAX_PROBLEMS), { field: 'body', message: `${more} more are not listed.` }]
    : problems;
}

function* faultsIn(errors: ValidationError[], skip: Set<string>, parent = ''): Generator<Fault> {
  for (const { property, constraints = {}, children = [] } of errors) {
    const field = parent + property;
    if (skip.has(field)) continue;
    for (const [rule, message] of Object.entries(constraints)) yield { field, message, rule };
    yield* faultsIn(children, skip, `${field}.`);
  }
}
