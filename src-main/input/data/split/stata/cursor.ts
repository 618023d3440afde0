/** Goes through bytes in order, and throws at their end. */
export class Cursor {
  readonly bytes: Buffer;
  at = 0;
  isLittleEndian: boolean;

  constructor(bytes: Buffer, isLittleEndian = true) {
    this.bytes = bytes;
    this.isLittleEndian = isLittleEndian;
  }

  take(length: number): Buffer {
    if (length > this.bytes.length - this.at) throw new Error("it ends too soon");
    return this.bytes.subarray(this.at, (this.at += length));
  }

  takeEach(count: number, length: number): Buffer[] {
    const all = this.take(count * length);
    return Array.from({ length: count }, (_, n) => all.subarray(n * length, (n + 1) * length));
  }

  unsigned(length: number): number {
    const bytes = this.take(length);
    const append = (value: number, byte: number): number => 256 * value + byte;
    return this.isLittleEndian ? bytes.reduceRight(append, 0) : bytes.reduce(append, 0);
  }

  isAt(tag: string): boolean {
    return this.bytes.toString("latin1", this.at, this.at + tag.length) === tag;
  }

  /** Goes past the tag, if it is next. */
  accept(tag: string): boolean {
    return this.isAt(tag) && Boolean(this.take(tag.length));
  }

  within<T>(name: string, read: () => T): T {
    if (!this.accept(`<${name}>`)) throw new Error(`<${name}> is missing`);
    const content = read();
    if (!this.accept(`</${name}>`)) throw new Error(`</${name}> is missing`);
    return content;
  }
}
