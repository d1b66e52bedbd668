export class MalformedForm extends Error {
  constructor(
    message: string,
    /** The name of the part that is at fault, if one is. */
    readonly field = 'body',
  ) {
    super(message);
  }
}
