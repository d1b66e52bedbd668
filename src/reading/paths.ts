type Node = Record<string, unknown>;

/** The value at a dotted path, or null if there is none. */
export const valueAt = (root: object, path: string): unknown =>
  path.split('.').reduce<unknown>((node, name) => (node as Node | null)?.[name] ?? null, root);

/** A copy of `root` with the value at each dotted path replaced. The paths are ours, never a user's. */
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
