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

export function readDataset(file: string, bytes: Buffer): Dataset {
  const cursor = new Cursor(bytes);
  const isTagged = cursor.accept("<stata_dta><header>");
  if (!isTagged && bytes[0] === 0x3c) throw new Error("it has no header");
  const release = isTagged
    ? Number(cursor.within("release", () => cursor.take(3).toString()))
    : cursor.unsigned(1);
  if (Number.isNaN(release)) throw new Error("it has no format number");
  if (!(isTagged ? [117, 118, 119] : [113, 114, 115]).includes(release)) {
    const wayOut = "In Stata, save it as CSV with `export delimited`.";
    refuse(file, `a Stata file in format ${release}`, wayOut);
  }
  return (isTagged ? readTagged : readPlain)(file, cursor, release);
}

export function untilZero(bytes: Buffer): Buffer {
  const end = bytes.indexOf(0);
  return end < 0 ? bytes : bytes.subarray(0, end);
}

/** Stata 8 to 12. */
function readPlain(file: string, cursor: Cursor, release: number): Dataset {
  const isLittleEndian = (cursor.isLittleEndian = cursor.take(3)[0] === 2);
  const [count, size] = [cursor.unsigned(2), cursor.unsigned(4)];
  checkShape(file, size, count);
  cursor.take(81 + 18); // Its title and date.
  const storages = Array.from(cursor.take(count), (code) => storageOf(code, 244, code - 251));
  const names = cursor.takeEach(count, 33);
  cursor.take(2 * (count + 1)); // How it is sorted.
  const formats = cursor.takeEach(count, release === 113 ? 12 : 49);
  const { variables, rowWidth } = describe(storages, names, formats, cursor.takeEach(count, 33));
  cursor.take(81 * count); // The variables' descriptions.
  // Notes, until one of type 0.
  for (let type = 1; type !== 0; cursor.take(cursor.unsigned(4))) type = cursor.unsigned(1);
  const data = cursor.take(size * rowWidth);
  const labelSets: Dataset["labelSets"] = new Map();
  while (cursor.at < cursor.bytes.length) labelSets.set(...readLabelSet(cursor, 33));
  return {
    release,
    isLittleEndian,
    variables,
    size,
    rowWidth,
    data,
    labelSets,
    longTexts: new Map(),
  };
}

/** Stata 13 and later. */
function readTagged(file: string, cursor: Cursor, release: number): Dataset {
  const isOld = release === 117;
  const [countWidth, sizeWidth, nameWidth] = [
    release === 119 ? 4 : 2,
    isOld ? 4 : 8,
    isOld ? 33 : 129,
  ];
  const isLittleEndian = cursor.within("byteorder", () => cursor.take(3).toString()) === "LSF";
  cursor.isLittleEndian = isLittleEndian;
  const count = cursor.within("K", () => cursor.unsigned(countWidth));
  const size = cursor.within("N", () => cursor.unsigned(sizeWidth));
  checkShape(file, size, count);
  cursor.within("label", () => cursor.take(cursor.unsigned(isOld ? 1 : 2)));
  cursor.within("timestamp", () => cursor.take(cursor.unsigned(1)));
  cursor.expect("</header>");
  cursor.within("map", () => cursor.take(14 * 8));

  const each = (name: string, width: number): Buffer[] =>
    cursor.within(name, () => cursor.takeEach(count, width));
  const storages = each("variable_types", 2)
    .map((code) => new Cursor(code, isLittleEndian).unsigned(2))
    .map((code): Storage =>
      code === 32_768 ? { kind: "strL", width: 8 } : storageOf(code, 2045, 65_530 - code),
    );
  const names = each("varnames", nameWidth);
  cursor.within("sortlist", () => cursor.take(countWidth * (count + 1)));
  const formats = each("formats", isOld ? 49 : 57);
  const { variables, rowWidth } = describe(
    storages,
    names,
    formats,
    each("value_label_names", nameWidth),
  );
  each("variable_labels", isOld ? 81 : 321);
  cursor.within("characteristics", () => {
    while (cursor.accept("<ch>")) {
      cursor.take(cursor.unsigned(4));
      cursor.expect("</ch>");
    }
  });
  const data = cursor.within("data", () => cursor.take(size * rowWidth));

  const longTexts: Dataset["longTexts"] = new Map();
  cursor.within("strls", () => {
    while (cursor.accept("GSO")) {
      const key = `${cursor.unsigned(4)},${cursor.unsigned(sizeWidth)}`;
      cursor.take(1); // Whether it is binary.
      longTexts.set(key, cursor.take(cursor.unsigned(4)));
    }
  });
  const labelSets: Dataset["labelSets"] = new Map();
  cursor.within("value_labels", () => {
    while (cursor.accept("<lbl>")) {
      labelSets.set(...readLabelSet(cursor, nameWidth));
      cursor.expect("</lbl>");
    }
  });
  return { release, isLittleEndian, variables, size, rowWidth, data, labelSets, longTexts };
}

/** A small code is the length of a text. Otherwise `rank` is its place in `NUMBERS`. */
function storageOf(code: number, longestText: number, rank: number): Storage {
  if (code >= 1 && code <= longestText) return { kind: "str", width: code };
  if (rank in NUMBERS) return NUMBERS[rank];
  throw new Error("a variable has no known type");
}

function describe(
  storages: Storage[],
  names: Buffer[],
  formats: Buffer[],
  labelSets: Buffer[],
): Pick<Dataset, "variables" | "rowWidth"> {
  let rowWidth = 0;
  const variables = storages.map((storage, n) => ({
    ...storage,
    name: names[n],
    format: untilZero(formats[n]).toString("latin1"),
    labelSet: untilZero(labelSets[n]).toString("latin1"),
    offset: (rowWidth += storage.width) - storage.width,
  }));
  return { variables, rowWidth };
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
