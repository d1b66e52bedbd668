import { isSameJson } from './json';

type Node = Record<string, unknown>;

/** The value at a dotted path, or null if there is none. */
export const valueAt = (root: object, path: string): unknown =>
  path.split('.').reduce<unknown>((node, name) => (node as Node | null)?.[name] ?? null, root);

/** Returns a copy of `root` with the value at each dotted path replaced. The paths must never come from a user. */
export function withValues(root: object, values: Record<string, unknown>): object {
  const copy = structuredClone(root) as Node;
  for (const [path, value] of Object.entries(values)) {
    const names = path.split('.');
    const last = names.pop() ?? '';
    names.reduce((node, name) => (node[name] ??= {}) as Node, copy)[last] = value;
  }
  return copy;
}

export const isWithin = (path: string, parent: string): boolean => path === parent || path.startsWith(`${parent}.`);

export interface Difference {
  field: string;
  from: unknown;
  to: unknown;
}

const isBranch = (value: unknown): boolean => value === null || (typeof value === 'object' && !Array.isArray(value));

/** Each value that differs between two clean documents, by its dotted path. A list counts as one value. */
export function differences(from: unknown, to: unknown, field = ''): Difference[] {
  if (isSameJson(from, to)) return [];
  if (!isBranch(from) || !isBranch(to)) return [{ field, from, to }];
  const [before, after] = [from ?? {}, to ?? {}] as [Node, Node];
  return Object.keys({ ...before, ...after }).flatMap((name) =>
    differences(before[name] ?? null, after[name] ?? null, field ? `${field}.${name}` : name),
  );
}
