/** The same request may work later. Each edge answers with a 503 and `Retry-After`, and shows the message. */
export class RetryLater extends Error {
  constructor(
    message: string,
    readonly retryAfterSeconds: number,
  ) {
    super(message);
  }
}
