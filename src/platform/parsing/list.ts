import type { Reader } from './reader';

/** Reads a list and drops its empty items. A single value is read as a list of one. */
export const listOf = <T>(item: Reader<T>): Reader<T[]> => ({
  schema: { type: 'array', items: item.schema },
  read(sent, context) {
    const items = Array.isArray(sent)
      ? sent.map((each, index) => item.read(each, context.child(String(index))))
      : [item.read(sent, context)];
    const values = items.filter((value) => value !== null);
    return values.length > 0 ? values : null;
  },
});
