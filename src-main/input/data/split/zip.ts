/** A zip's entries. fflate would neither check their sums nor stop at the size that each claims. */

import { crc32, inflateRawSync } from "node:zlib";
import { unlessDamaged } from "./damage.ts";
import { refuse, UNPACK } from "./formats.ts";

export interface Entry {
  name: string;
  /** Once it is unpacked. */
  size: number;
  unpack: () => Buffer;
}

const WHAT = "an xlsx workbook or a zip archive";
const [STORED, DEFLATED] = [0, 8];

/** In a field of 32 bits, this says that a longer one elsewhere has the number. */
const ELSEWHERE = 0xffff_ffff;

export function listZip(file: string, bytes: Buffer): Entry[] {
  return unlessDamaged(file, WHAT, () => {
    const entries: Entry[] = [];
    let { at, count } = findDirectory(bytes);
    for (; count > 0; count--) {
      if (bytes.toString("latin1", at, at + 4) !== "PK\x01\x02") {
        throw new Error("its list of files is broken");
      }
      const extras = at + 46 + bytes.readUInt16LE(at + 28);
      const comment = extras + bytes.readUInt16LE(at + 30);
      entries.push(
        entryOf(file, bytes, bytes.subarray(at, extras), bytes.subarray(extras, comment)),
      );
      at = comment + bytes.readUInt16LE(at + 32);
    }
    return entries;
  });
}

function findDirectory(bytes: Buffer): { at: number; count: number } {
  const end = bytes.lastIndexOf("PK\x05\x06", -22, "latin1");
  if (end < 0) throw new Error("its list of files is missing");
  if (end < 20 || bytes.toString("latin1", end - 20, end - 16) !== "PK\x06\x07") {
    return { at: bytes.readUInt32LE(end + 16), count: bytes.readUInt16LE(end + 10) };
  }
  const zip64 = longAt(bytes, end - 12);
  return { at: longAt(bytes, zip64 + 48), count: longAt(bytes, zip64 + 32) };
}

function longAt(bytes: Buffer, at: number): number {
  return Number(bytes.readBigUInt64LE(at));
}

/** The unpacked size, the packed size and the place of the entry's own header. */
function extentOf(record: Buffer, extras: Buffer): number[] {
  const fields = [24, 20, 42].map((at) => record.readUInt32LE(at));
  if (!fields.includes(ELSEWHERE)) return fields;
  let at = 0;
  while (extras.readUInt16LE(at) !== 1) at += 4 + extras.readUInt16LE(at + 2);
  let taken = 0;
  return fields.map((field) =>
    field === ELSEWHERE ? longAt(extras, at + 4 + 8 * taken++) : field,
  );
}

function entryOf(file: string, bytes: Buffer, record: Buffer, extras: Buffer): Entry {
  const name = record.toString("utf8", 46).replaceAll("\\", "/");
  const [size, packedSize, header] = extentOf(record, extras);
  const unpack = (): Buffer => {
    const method = record.readUInt16LE(10);
    if (record.readUInt16LE(8) & 1) refuse(file, "a zip archive with a password", UNPACK);
    if (method !== STORED && method !== DEFLATED) {
      refuse(file, "a zip archive with an unusual kind of compression", UNPACK);
    }
    const start = header + 30 + bytes.readUInt16LE(header + 26) + bytes.readUInt16LE(header + 28);
    const packed = bytes.subarray(start, start + packedSize);
    const content =
      method === STORED || size === 0
        ? packed.subarray(0, size)
        : inflateRawSync(packed, { maxOutputLength: size });
    if (content.length !== size || crc32(content) !== record.readUInt32LE(16)) {
      throw new Error(`${name} is not as it was packed`);
    }
    return content;
  };
  return { name, size, unpack: () => unlessDamaged(file, WHAT, unpack) };
}
