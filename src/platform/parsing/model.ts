import { isDeepStrictEqual } from 'node:util';
import { ApiExtraModels, ApiProperty, getSchemaPath } from '@nestjs/swagger';
import { addition } from '../openapi/addition';
import { type Member, membersOf } from './json';
import { type ParseContext, shorten } from './parse-context';
import type { Model, Reader } from './reader';
import { cleanText, isBlank } from './text';

interface FieldOptions {
  description?: string;
  /** Describes a field that the standard's schema lacks. */
  addition?: string;
  example?: unknown;
  required?: boolean;
  /** The value to use when the field is not sent at all. */
  default?: string;
}

interface DeclaredField {
  name: string;
  required: boolean;
  fallback: string | undefined;
  reader: Reader<unknown>;
}

/** A DTO's fields in order. `positions` gives each field's index by its declared name and by its lower-case name. */
interface Declared {
  fields: DeclaredField[];
  positions: Map<string, number>;
}

const declared = new Map<object, Declared>();
const declaredBy = (model: object): Declared => declared.get(model) ?? { fields: [], positions: new Map() };
const positionIn = ({ positions }: Declared, name: string): number =>
  positions.get(name) ?? positions.get(folded(name)) ?? -1;

const folded = (name: string): string => name.trim().toLowerCase();

/**
 * Declares a DTO's field once: how it is read, and how OpenAPI shows it. Reading builds the DTO, which class-validator
 * then checks. class-transformer is not used, because its conversions are wrong for us: "false" becomes true.
 */
export function Field(reader: Reader<unknown>, options: FieldOptions = {}): PropertyDecorator {
  return (prototype, property) => {
    const name = String(property);
    const { fields, positions } = declaredBy(prototype.constructor);
    positions.set(name, fields.length).set(folded(name), fields.length);
    fields.push({ name, reader, required: options.required ?? false, fallback: options.default });
    declared.set(prototype.constructor, { fields, positions });

    const { required = false, addition: added, ...shown } = options;
    const schema = required || options.default ? reader.schema : orNull(reader.schema);
    ApiProperty({ ...schema, ...shown, ...(added && addition(added)), required })(prototype, property);
    ApiExtraModels(...(reader.models ?? []))(prototype.constructor);
  };
}

// @nestjs/swagger would take `type: ['string', 'null']` for a list of strings.
const orNull = (schema: { anyOf?: object[] }): { anyOf: object[] } => ({
  anyOf: [...(schema.anyOf ?? [schema]), { type: 'null' }],
});

export const refTo = (model: Model): { $ref: string } => ({ $ref: getSchemaPath(model) });

export const hasField = (model: Model, name: string): boolean => positionIn(declaredBy(model), name) >= 0;

/** Builds a DTO in which every field is set, using null for a missing value. Names match in any letter case. */
export function readModel<T extends object>(model: Model<T>, members: Member[], context: ParseContext): T {
  const known = declaredBy(model);
  const values = new Array<unknown>(known.fields.length);

  for (const [sentName, sent] of members) {
    const position = positionIn(known, sentName);
    const field = position < 0 ? undefined : known.fields[position];
    if (!field) {
      warnOfUnknownField(shorten(cleanText(sentName)), sent, context);
      continue;
    }
    const fieldContext = context.child(field.name);
    const value = field.reader.read(sent, fieldContext);
    const earlier = values[position];
    if (earlier !== undefined && !isDeepStrictEqual(earlier, value))
      fieldContext.refuse('Given twice, with different values.');
    values[position] = earlier ?? value;
  }

  const dto = new model() as Record<string, unknown>;
  known.fields.forEach(({ name, reader, required, fallback }, position) => {
    const value = values[position];
    dto[name] =
      value === undefined && (required || fallback) ? reader.read(fallback, context.child(name)) : (value ?? null);
  });
  return dto as T;
}

/** The warning quotes the value, so that the clinician sees what will not be sent and can add it to the notes. */
function warnOfUnknownField(name: string, sent: unknown, context: ParseContext): void {
  const leftOut = isBlank(sent) ? 'it' : shorten(JSON.stringify(sent));
  context.child(name).warn(`“${name}” is not a field that we know, so ${leftOut} was left out.`);
}

export const isAllNull = (dto: object): boolean => Object.values(dto).every((value) => value === null);

/** Returns an object's members. Any other value is refused, unless it is blank. */
export function readMembers(sent: unknown, context: ParseContext): Member[] | null {
  return membersOf(sent) ?? (isBlank(sent) ? null : context.refuse('Must be an object.'));
}

/**
 * Reads a nested DTO. It becomes null if all its fields are null and none had words such as "No view" in place of a
 * value.
 */
export const objectOf = <T extends object>(model: Model<T>): Reader<T> => ({
  schema: refTo(model),
  models: [model],
  read(sent, context) {
    const members = readMembers(sent, context);
    const { noResults } = context.findings;
    const before = noResults.length;
    const dto = members && readModel(model, members, context);
    return dto && (!isAllNull(dto) || noResults.length > before) ? dto : null;
  },
});

/** Reads a nested DTO, and builds it even if it was not sent, so that errors can name its missing fields. */
export const requiredObjectOf = <T extends object>(model: Model<T>): Reader<T> => ({
  schema: { type: model },
  read: (sent, context) => readModel(model, readMembers(sent, context) ?? [], context),
});
