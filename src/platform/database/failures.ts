/** The driver's or the system's code for an error. TypeORM copies the driver's onto its own errors. */
export function errorCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}

export const isUniqueViolation = (error: unknown): boolean =>
  ['23505', 'SQLITE_CONSTRAINT_UNIQUE', 'SQLITE_CONSTRAINT_PRIMARYKEY'].includes(errorCode(error) ?? '');

export const isReadOnly = (error: unknown): boolean => errorCode(error) === '25006';

export const isDeadlock = (error: unknown): boolean => errorCode(error) === '40P01';

export const isSerializationFailure = (error: unknown): boolean => errorCode(error) === '40001';

const UNAVAILABLE_CODES = [
  /^SQLITE_(BUSY|FULL|IOERR|CANTOPEN|READONLY)/,
  // These PostgreSQL codes mean a lost connection, exhausted resources, a shutdown or a failing disk.
  /^(08...|53...|57P0.|58030)$/,
  // These mean not accepting connections, read-only after a failover, timed out, or aborted to end a deadlock or a
  // conflict.
  /^(55000|25006|25P03|55P03|57014|40P01|40001)$/,
  /^(ECONNREFUSED|ECONNRESET|EPIPE|ETIMEDOUT|EHOSTUNREACH|ENETUNREACH|ENOTFOUND|EAI_AGAIN)$/,
];
// node-postgres and TypeORM give these errors no code, so they are matched by message.
const UNAVAILABLE_MESSAGES =
  /Connection terminated|timeout exceeded when trying to connect|connection error|runner already released/;

/** Whether the database could not be reached or written to, so that the same request may work later. */
export function isDatabaseUnavailable(error: unknown): boolean {
  const code = errorCode(error);
  if (code) return UNAVAILABLE_CODES.some((pattern) => pattern.test(code));
  return error instanceof Error && UNAVAILABLE_MESSAGES.test(error.message);
}
