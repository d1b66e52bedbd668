import type { Reader } from './reader';

/** A list of values, without its empty items. One value alone is a list of one. */
export const listOf = <T>(item: Reader<T>): Reader<T[]> => ({
  schema: { type: 'array', items: item.schema },
  read(sent, at) {
    const items = Array.isArray(sent)
      ? sent.map((each, index) => item.read(each, at.child(String(index))))
      : [item.read(sent, at)];
    const values = items.filter((value) => value !== null);
    return values.length > 0 ? values : null;
  },
});
