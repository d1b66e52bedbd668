export type Chunks = AsyncIterable<Buffer> | Iterable<Buffer>;

/**
 * Reads a stream of bytes up to delimiters, wherever its chunks happen to end. It buffers about one chunk at a time.
 */
export class ByteReader {
  /** The number of bytes read so far. */
  position = 0;
  private buffered: Buffer = Buffer.alloc(0);
  private readonly chunks: AsyncIterator<Buffer> | Iterator<Buffer>;

  constructor(source: Chunks) {
    this.chunks = Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
  }

  /** Returns the next bytes without consuming them. It returns fewer only at the end of the stream. */
  async peek(length: number): Promise<Buffer> {
    while (this.buffered.length < length && (await this.fill()));
    return this.buffered.subarray(0, length);
  }

  /** Yields the bytes before the delimiter, and skips it. Returns false if the source ended first. */
  async *until(delimiter: Buffer): AsyncGenerator<Buffer, boolean> {
    do {
      const at = this.buffered.indexOf(delimiter);
      if (at >= 0) {
        yield this.take(at + delimiter.length).subarray(0, at);
        return true;
      }
      yield this.take(this.startOfPartial(delimiter));
    } while (await this.fill());
    yield this.take(this.buffered.length);
    return false;
  }

  async *rest(): AsyncGenerator<Buffer> {
    do yield this.take(this.buffered.length);
    while (await this.fill());
  }

  /**
   * Finds where a delimiter that continues in the next chunk could start. Usually there is none, which avoids copying
   * that chunk.
   */
  private startOfPartial(delimiter: Buffer): number {
    const at = this.buffered.indexOf(delimiter.readUInt8(), Math.max(0, this.buffered.length - delimiter.length + 1));
    return at < 0 ? this.buffered.length : at;
  }

  private take(length: number): Buffer {
    const taken = this.buffered.subarray(0, length);
    this.buffered = this.buffered.subarray(length);
    this.position += length;
    return taken;
  }

  private async fill(): Promise<boolean> {
    const next = await this.chunks.next();
    if (next.done) return false;
    this.buffered = this.buffered.length === 0 ? next.value : Buffer.concat([this.buffered, next.value]);
    return true;
  }
}
