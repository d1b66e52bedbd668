import { unprocessable } from '../fhir-error';

// This is enough for any real path. The rest of a longer one is left out of the error.
const MAX_PATH_LENGTH = 200;

/**
 * A modifier extension changes the meaning of its element, and we know none. It is refused even inside an element that
 * we would drop, since we cannot tell how far it reaches. The walk keeps its own stack: a body may nest very deeply.
 */
export function refuseModifierExtensions(type: string, body: object): void {
  const pending: [node: object, path: string][] = [[body, type]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [node, path] = next;
    for (const [key, value] of Object.entries(node) as [string, unknown][]) {
      const isEmpty = value === null || (Array.isArray(value) && value.length === 0);
      if (key === 'modifierExtension' && !isEmpty) {
        throw unprocessable(
          `${path}.modifierExtension`,
          'We know no modifier extension, and cannot safely ignore one. Send the resource without it.',
        );
      }
      if (typeof value !== 'object' || value === null || isEmpty) continue;
      const step = Array.isArray(node) ? `[${key}]` : `.${key}`;
      pending.push([value, path.length + step.length > MAX_PATH_LENGTH ? path : path + step]);
    }
  }
}
