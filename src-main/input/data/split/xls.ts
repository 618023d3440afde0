/**
 * The streams of the container that holds an xls, as [MS-CFB] describes it. The library's own
 * reader follows a damaged chain of sectors for ever, and takes a missing end for empty cells.
 */

const SMALL_STREAM = 4096;
const SMALL_SECTOR = 64;
const ENTRY = 128;
const STREAM = 2;

/** The records that open and close a sheet. */
const [BOF, EOF] = [0x0809, 0x000a];

/** By their names in lower case. */
export function streamsOf(bytes: Buffer): Map<string, () => Buffer> {
  if (bytes.length < 512) throw new Error("it ends too soon");
  const width = bytes.readUInt16LE(30) === 12 ? 4096 : 512;
  const body = bytes.subarray(width);
  const links = linksOf(bytes, width);
  const directory = chainOf(body, width, links, bytes.readInt32LE(48));

  const read = (entry: Buffer, isSmall: (size: number) => boolean): Buffer => {
    const [first, size] = [entry.readInt32LE(116), entry.readUInt32LE(120)];
    // Small streams share the first entry's, and have links of their own.
    const content = isSmall(size)
      ? chainOf(
          read(directory, () => false),
          SMALL_SECTOR,
          chainOf(body, width, links, bytes.readInt32LE(60)),
          first,
        )
      : chainOf(body, width, links, first);
    if (content.length < size) throw new Error("it ends too soon");
    return content.subarray(0, size);
  };
  const streams = new Map<string, () => Buffer>();
  for (let at = 0; at + ENTRY <= directory.length; at += ENTRY) {
    const entry = directory.subarray(at, at + ENTRY);
    const name = entry.toString("utf16le", 0, 64).split("\0")[0].toLowerCase();
    // A later one of the same name belongs to something embedded.
    if (entry[66] === STREAM && !streams.has(name)) {
      streams.set(name, () => read(entry, (size) => size < SMALL_STREAM));
    }
  }
  return streams;
}

/** For each sector, the one after it. The header lists where these are, and may go on elsewhere. */
function linksOf(bytes: Buffer, width: number): Buffer {
  const count = bytes.readUInt32LE(44);
  if (count * width > bytes.length) throw new Error("it ends too soon");
  const sector = (n: number): Buffer => {
    if (n < 0 || (n + 1) * width >= bytes.length) throw new Error("it ends too soon");
    return bytes.subarray((n + 1) * width, (n + 2) * width);
  };
  const parts: Buffer[] = [];
  let [list, next] = [bytes.subarray(76, 512), bytes.readInt32LE(68)];
  while (parts.length < count) {
    if (list.length === 0) {
      [list, next] = [sector(next).subarray(0, -4), sector(next).readInt32LE(width - 4)];
    }
    parts.push(sector(list.readInt32LE(0)));
    list = list.subarray(4);
  }
  return Buffer.concat(parts);
}

function chainOf(body: Buffer, width: number, links: Buffer, first: number): Buffer {
  const parts: Buffer[] = [];
  for (let n = first; n >= 0; n = links.readInt32LE(4 * n)) {
    if (parts.length * width > body.length) throw new Error("its parts are out of order");
    parts.push(body.subarray(n * width, (n + 1) * width));
  }
  return Buffer.concat(parts);
}

/** Each sheet that is begun must be ended, with no blank stretch within it. */
export function checkRecords(stream: Buffer): void {
  if (stream.readUInt16LE(0) !== BOF) throw new Error("it holds no sheets");
  for (let [at, depth] = [0, 0]; at + 4 <= stream.length || depth > 0;) {
    if (depth > 0 && (at + 4 > stream.length || stream.readUInt32LE(at) === 0)) {
      throw new Error("a sheet is incomplete");
    }
    const type = stream.readUInt16LE(at);
    if (depth === 0 && type !== BOF) return;
    depth += Number(type === BOF) - Number(type === EOF);
    at += 4 + stream.readUInt16LE(at + 2);
  }
}
