/** The parts of a dta file in formats 113 to 119, as Stata's `help dta` describes them. */

import { refuse } from "../refusals.ts";
import { checkShape } from "../typed.ts";
import { Cursor } from "./cursor.ts";

const NUMBERS = [
  { kind: "byte", width: 1 },
  { kind: "int", width: 2 },
  { kind: "long", width: 4 },
  { kind: "float", width: 4 },
  { kind: "double", width: 8 },
] as const;

export type NumberKind = (typeof NUMBERS)[number]["kind"];

interface Storage {
  kind: NumberKind | "str" | "strL";
  width: number;
}

export interface Variable extends Storage {
  name: Buffer;
  /** Such as `%td`. */
  format: string;
  labelSet: string;
  /** Within a row. */
  offset: number;
}

/** Texts are left as bytes, since the older formats do not say how they are encoded. */
export interface Dataset {
  release: number;
  isLittleEndian: boolean;
  variables: Variable[];
  size: number;
  rowWidth: number;
  data: Buffer;
  labelSets: Map<string, Map<number, Buffer>>;
  /** By the variable and the observation that first held each, as `v,o`. */
  longTexts: Map<string, Buffer>;
}

/** From format 117, each part stands between tags. The parts come in the same order in all. */
export function readDataset(file: string, bytes: Buffer): Dataset {
  const cursor = new Cursor(bytes);
  const isTagged = cursor.accept("<stata_dta><header>");
  const part = <T>(tag: string, read: () => T): T => (isTagged ? cursor.within(tag, read) : read());
  const release = part("release", () =>
    isTagged ? Number(cursor.take(3).toString()) : cursor.unsigned(1),
  );
  if (!(isTagged ? [117, 118, 119] : [113, 114, 115]).includes(release)) {
    const wayOut = "In Stata, save it as CSV with `export delimited`.";
    refuse(file, `a Stata file in format ${release}`, wayOut);
  }
  const isWide = release > 117;
  const [countWidth, sizeWidth, nameWidth] = isWide
    ? [release === 119 ? 4 : 2, 8, 129]
    : [2, 4, 33];
  const order = part("byteorder", () => cursor.take(3));
  const isLittleEndian = (cursor.isLittleEndian = order[0] === 2 || order.toString() === "LSF");
  const count = part("K", () => cursor.unsigned(countWidth));
  const size = part("N", () => cursor.unsigned(sizeWidth));
  checkShape(file, size, count);
  part("label", () => cursor.take(isTagged ? cursor.unsigned(isWide ? 2 : 1) : 81));
  part("timestamp", () => cursor.take(isTagged ? cursor.unsigned(1) : 18));
  if (cursor.accept("</header>")) part("map", () => cursor.take(14 * 8));

  const each = (tag: string, width: number): Buffer[] =>
    part(tag, () => cursor.takeEach(count, width));
  const storages = each("variable_types", isTagged ? 2 : 1).map((bytes) => {
    const code = new Cursor(bytes, isLittleEndian).unsigned(bytes.length);
    return isTagged ? storageOf(code, 2045, 65_530 - code) : storageOf(code, 244, code - 251);
  });
  const names = each("varnames", nameWidth);
  part("sortlist", () => cursor.take(countWidth * (count + 1)));
  const formats = each("formats", isWide ? 57 : release === 113 ? 12 : 49);
  const labelled = each("value_label_names", nameWidth);
  let rowWidth = 0;
  const variables = storages.map((storage, n) => ({
    ...storage,
    name: names[n],
    format: untilZero(formats[n]).toString("latin1"),
    labelSet: untilZero(labelled[n]).toString("latin1"),
    offset: (rowWidth += storage.width) - storage.width,
  }));
  each("variable_labels", isWide ? 321 : 81);
  part("characteristics", () => {
    // Without tags, notes go on until one of type 0, which has a length too.
    while (isTagged ? cursor.isAt("<ch>") : cursor.unsigned(1) > 0) {
      part("ch", () => cursor.take(cursor.unsigned(4)));
    }
    if (!isTagged) cursor.take(4);
  });
  const data = part("data", () => cursor.take(size * rowWidth));

  const longTexts: Dataset["longTexts"] = new Map();
  part("strls", () => {
    while (isTagged && cursor.accept("GSO")) {
      const key = `${cursor.unsigned(4)},${cursor.unsigned(sizeWidth)}`;
      cursor.take(1); // Whether it is binary.
      longTexts.set(key, cursor.take(cursor.unsigned(4)));
    }
  });
  const labelSets: Dataset["labelSets"] = new Map();
  part("value_labels", () => {
    while (isTagged ? cursor.isAt("<lbl>") : cursor.at < bytes.length) {
      labelSets.set(...part("lbl", () => readLabelSet(cursor, nameWidth)));
    }
  });
  return { release, isLittleEndian, variables, size, rowWidth, data, labelSets, longTexts };
}

export function untilZero(bytes: Buffer): Buffer {
  const end = bytes.indexOf(0);
  return end < 0 ? bytes : bytes.subarray(0, end);
}

/** A small code is the length of a text. Otherwise `rank` is its place in `NUMBERS`. */
function storageOf(code: number, longestText: number, rank: number): Storage {
  if (code >= 1 && code <= longestText) return { kind: "str", width: code };
  if (code === 32_768) return { kind: "strL", width: 8 };
  if (rank in NUMBERS) return NUMBERS[rank];
  throw new Error("a variable has no known type");
}

function readLabelSet(cursor: Cursor, nameWidth: number): [string, Map<number, Buffer>] {
  const length = cursor.unsigned(4);
  const name = untilZero(cursor.take(nameWidth)).toString("latin1");
  cursor.take(3);
  const table = new Cursor(cursor.take(length), cursor.isLittleEndian);
  const [count, textLength] = [table.unsigned(4), table.unsigned(4)];
  if (count > 65_536) throw new Error("it has more labels than Stata allows");
  const starts = Array.from({ length: count }, () => table.unsigned(4));
  const values = Array.from({ length: count }, () => table.unsigned(4) | 0);
  const text = table.take(textLength);
  return [name, new Map(values.map((value, n) => [value, text.subarray(starts[n])]))];
}
