export interface Problem {
  /** A dotted path, such as `refraction.left.sphere`. */
  field: string;
  message: string;
}

export interface ParseReport {
  errors: Problem[];
  warnings: Problem[];
  /** What was written in place of a measurement, by the path of its field. */
  noResults: [field: string, words: string][];
}

const QUOTE_LENGTH = 200;

/** Text cut to a length that suits a message. */
export const shorten = (text: string): string =>
  text.length > QUOTE_LENGTH ? `${text.slice(0, QUOTE_LENGTH).replace(/\p{Cs}$/u, '')}…` : text;

const extend = (path: string, name: string): string => (path ? `${path}.${name}` : name);

/**
 * Where in a document a reader is, and where it reports. An error names the field as it was sent, for the sender to
 * mend. A warning names it as it is stored, for the page to show. The two differ only where a reader moves a value.
 */
export class ParseContext {
  constructor(
    readonly findings: ParseReport = { errors: [], warnings: [], noResults: [] },
    private readonly sentPath = '',
    private readonly storedPath = sentPath,
  ) {}

  child(name: string): ParseContext {
    return new ParseContext(this.findings, extend(this.sentPath, name), extend(this.storedPath, name));
  }

  storedUnder(name: string): ParseContext {
    return new ParseContext(this.findings, this.sentPath, extend(this.storedPath, name));
  }

  /** Reports a value that cannot be read. Returns null, which the reader passes on in its stead. */
  refuse(message: string): null {
    this.findings.errors.push({ field: this.sentPath, message });
    return null;
  }

  warn(message: string): void {
    this.findings.warnings.push({ field: this.storedPath, message });
  }

  /** Keeps words that stand where a measurement would. Those in a list belong to the list, as it holds no nulls. */
  noResult(words: string): null {
    const field = this.storedPath.replace(/\.\d+$/, '');
    const message = `“${words}” is read as no result. The service will see these words.`;
    this.findings.noResults.push([field, words]);
    this.findings.warnings.push({ field, message });
    return null;
  }
}
