/** Returns the UUID in lower case, as it is stored, or null if the text is not a UUID. */
export const asUuid = (text: string): string | null =>
  /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i.test(text) ? text.toLowerCase() : null;
