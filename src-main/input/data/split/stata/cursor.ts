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

  /** Goes past the tag, if it is next. */
  accept(tag: string): boolean {
    const isNext = this.bytes.toString("latin1", this.at, this.at + tag.length) === tag;
    if (isNext) this.at += tag.length;
    return isNext;
  }

  expect(tag: string): void {
    if (!this.accept(tag)) throw new Error(`${tag} is missing`);
  }

  within<T>(name: string, read: () => T): T {
    this.expect(`<${name}>`);
    const content = read();
    this.expect(`</${name}>`);
    return content;
  }
}
