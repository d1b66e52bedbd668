import type { ParseContext } from './parse-context';

export type Model<T extends object = object> = new () => T;

/** Turns whatever was sent for one kind of field into its clean form. Reading a clean value changes nothing. */
export interface Reader<T> {
  /** Returns null for a value that is absent, empty or refused. */
  read: (sent: unknown, context: ParseContext) => T | null;
  /** The JSON Schema of the clean form. */
  schema: Record<string, unknown>;
  /** The classes that `schema` refers to. */
  models?: Model[];
}
