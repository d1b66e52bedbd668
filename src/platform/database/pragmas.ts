/** For every SQLite connection that writes. */
export const WRITING_PRAGMAS = [
  'journal_mode = WAL',
  'synchronous = FULL',
  // What is purged or corrected must not linger in free pages, nor anything spill into the system's temporary files.
  'secure_delete = ON',
  'temp_store = MEMORY',
];
