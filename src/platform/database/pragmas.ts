/** Every SQLite connection that writes must set these pragmas. */
export const WRITING_PRAGMAS = [
  'journal_mode = WAL',
  'synchronous = FULL',
  // Purged or corrected data must not remain in free pages, and no data may be written to the system's temporary files.
  'secure_delete = ON',
  'temp_store = MEMORY',
];
