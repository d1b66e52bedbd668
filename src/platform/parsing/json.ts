import { printParseErrorCode, visit } from 'jsonc-parser';

export type Member = [name: string, value: unknown];

/** A JSON object that keeps repeated names. `JSON.parse` would keep only the last of two members with the same name. */
export class JsonObject {
  constructor(readonly members: Member[] = []) {}

  toJSON(): object {
    return Object.fromEntries(this.members);
  }
}

export class MalformedJson extends Error {}
export class NestedTooDeeply extends Error {}

const MAX_DEPTH = 32;

/** Parses strict JSON. Numbers stay as the text they were written in, so an acuity of `0.10` keeps its last digit. */
export function parseJson(source: string): unknown {
  try {
    // `JSON.parse` is several times faster. It is safe if the text survives a round trip, because then no name is
    // repeated and no number lost a digit.
    const plain: unknown = JSON.parse(source);
    if (JSON.stringify(plain) === source) return asWritten(plain, 1);
  } catch {
    // `parseTokens` reports what is wrong, and where.
  }
  return parseTokens(source);
}

const tooDeep = (): Error => new NestedTooDeeply(`The body is nested deeper than ${MAX_DEPTH} levels.`);

function asWritten(value: unknown, depth: number): unknown {
  if (typeof value === 'number') return String(value);
  if (typeof value !== 'object' || value === null) return value;
  if (depth > MAX_DEPTH) throw tooDeep();
  if (Array.isArray(value)) return value.map((item) => asWritten(item, depth + 1));
  const members = value as Record<string, unknown>;
  return new JsonObject(Object.keys(members).map((name) => [name, asWritten(members[name], depth + 1)]));
}

function parseTokens(source: string): unknown {
  const top: unknown[] = [];
  const open: (unknown[] | JsonObject)[] = [top];
  let name = '';

  const add = (value: unknown): void => {
    const parent = open.at(-1);
    if (parent instanceof JsonObject) parent.members.push([name, value]);
    else parent?.push(value);
  };
  const enter = (container: unknown[] | JsonObject): void => {
    if (open.length > MAX_DEPTH) throw tooDeep();
    add(container);
    open.push(container);
  };

  visit(
    source,
    {
      onObjectBegin: () => {
        enter(new JsonObject());
      },
      onArrayBegin: () => {
        enter([]);
      },
      onObjectEnd: () => open.pop(),
      onArrayEnd: () => open.pop(),
      onObjectProperty: (property) => (name = property),
      onLiteralValue: (value: unknown, offset, length) => {
        add(typeof value === 'number' ? source.slice(offset, offset + length) : value);
      },
      onError: (code, _offset, _length, line, column) => {
        const fault = printParseErrorCode(code).replace(/(?<=[a-z])(?=[A-Z])/g, ' ');
        throw new MalformedJson(`Not JSON: ${fault.toLowerCase()} at line ${line + 1}, column ${column + 1}.`);
      },
    },
    { disallowComments: true },
  );
  return top[0];
}

/** The members of a parsed or a plain object, or null for any other value. */
export function membersOf(value: unknown): Member[] | null {
  if (value instanceof JsonObject) return value.members;
  return typeof value === 'object' && value !== null && !Array.isArray(value) ? Object.entries(value) : null;
}

/**
 * Serialises a value so that two documents give the same text if they differ only in layout or in the order of members.
 */
export function canonicalJson(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(canonicalJson).join()}]`;
  const members = membersOf(value)?.map(([name, member]) => `${JSON.stringify(name)}:${canonicalJson(member)}`);
  return members ? `{${members.sort().join()}}` : JSON.stringify(value);
}

/** Compares two clean values as JSON, so that a DTO instance equals the plain object that it was stored as. */
export const isSameJson = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);
