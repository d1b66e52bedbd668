export type Chunks = AsyncIterable<Buffer> | Iterable<Buffer>;

/** Reads a stream of bytes by its content, wherever its chunks happen to end. It holds about one chunk at a time. */
export class ByteReader {
  /** The number of bytes read so far. */
  position = 0;
  private held: Buffer = Buffer.alloc(0);
  private readonly chunks: AsyncIterator<Buffer> | Iterator<Buffer>;

  constructor(source: Chunks) {
    this.chunks = Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
  }

  /** The next bytes, which stay unread. There are fewer only at the end. */
  async peek(length: number): Promise<Buffer> {
    while (this.held.length < length && (await this.fill()));
    return this.held.subarray(0, length);
  }

  /** Yields the bytes before the delimiter, and skips it. Returns false if the source ended first. */
  async *until(delimiter: Buffer): AsyncGenerator<Buffer, boolean> {
    do {
      const at = this.held.indexOf(delimiter);
      if (at >= 0) {
        yield this.take(at + delimiter.length).subarray(0, at);
        return true;
      }
      yield this.take(this.startOfPartial(delimiter));
    } while (await this.fill());
    yield this.take(this.held.length);
    return false;
  }

  async *rest(): AsyncGenerator<Buffer> {
    do yield this.take(this.held.length);
    while (await this.fill());
  }

  /** Where a delimiter that ends in the next chunk could start. Mostly nowhere, which spares copying that chunk. */
  private startOfPartial(delimiter: Buffer): number {
    const at = this.held.indexOf(delimiter.readUInt8(), Math.max(0, this.held.length - delimiter.length + 1));
    return at < 0 ? this.held.length : at;
  }

  private take(length: number): Buffer {
    const taken = this.held.subarray(0, length);
    this.held = this.held.subarray(length);
    this.position += length;
    return taken;
  }

  private async fill(): Promise<boolean> {
    const next = await this.chunks.next();
    if (next.done) return false;
    this.held = this.held.length === 0 ? next.value : Buffer.concat([this.held, next.value]);
    return true;
  }
}
