/** A Stata dataset's variables, as columns of text. */

import type { Reading } from "../../reading.ts";
import type { Cells } from "../../table.ts";
import { decode } from "../../text.ts";
import { floatText, numberText, remembering, rowsOf } from "../typed.ts";
import { Cursor } from "./cursor.ts";
import { type Dataset, type NumberKind, readDataset, untilZero, type Variable } from "./layout.ts";
import { timeWriter } from "./times.ts";

type Decode = (bytes: Buffer) => string;

interface Field {
  name: string;
  textAt: (row: number) => string;
}

/** From here up are `.` and `.a` to `.z`. */
const MISSING = { byte: 101, int: 32_741, long: 2_147_483_621, float: 2 ** 127, double: 2 ** 1023 };

/** Before format 117, a file begins with its format's number and its order of bytes. */
export function isStata(bytes: Buffer): boolean {
  // eslint-disable-next-line no-control-regex -- These are bytes.
  return /^(<stata_dta>|[\x66-\x73][\x01\x02]\x01)/.test(bytes.toString("latin1", 0, 11));
}

export function splitStata(file: string, bytes: Buffer, { encoding }: Reading): Cells {
  const dataset = readDataset(file, bytes);
  const source = { file, format: "Stata" as const, isEncodingGuessed: false };
  // Before format 118, text is in the encoding of the computer that wrote it.
  const textOf: Decode = (padded) => {
    const { text, isGuessed } = decode(untilZero(padded), encoding);
    source.isEncodingGuessed ||= isGuessed;
    return text.trim();
  };
  const columns = dataset.variables.map((variable) => fieldsOf(dataset, variable, textOf));
  const names = new Set(columns.map(([{ name }]) => name));
  const fields = [
    ...columns.map(([first]) => first),
    ...columns.flatMap((column) => column.slice(1)).filter(({ name }) => !names.has(name)),
  ];
  const header = fields.map(({ name }) => name);
  const rows = rowsOf(header, [0, dataset.size], (row) => fields.map(({ textAt }) => textAt(row)));
  return { source, rows, mayHaveRowNames: false };
}

/** A variable whose values all have labels gives those, and its numbers in a further column. */
function fieldsOf(dataset: Dataset, variable: Variable, decode: Decode): Field[] {
  const name = decode(variable.name);
  const { kind, format, labelSet } = variable;
  if (kind === "str" || kind === "strL") {
    return [{ name, textAt: textReader(dataset, variable, decode) }];
  }

  const valueAt = numberReader(dataset, kind, variable.offset);
  const writtenBy =
    (write: (value: number) => string) =>
    (row: number): string => {
      const value = valueAt(row);
      return value < MISSING[kind] ? write(value) : "";
    };
  const writeTime = timeWriter(format);
  if (writeTime) return [{ name, textAt: writtenBy(remembering(writeTime)) }];

  const numberAt = writtenBy(kind === "float" ? floatText : numberText);
  const labels = dataset.labelSets.get(labelSet);
  const used = new Map<number, string>();
  for (let row = 0; labels && row < dataset.size; row++) {
    const value = valueAt(row);
    if (!(value < MISSING[kind]) || used.has(value)) continue;
    const label = labels.get(value);
    // Such as a count, of which only 0 is labelled.
    if (!label) return [{ name, textAt: numberAt }];
    used.set(value, decode(label));
  }
  // Two units must not become one.
  const areDistinct = new Set(used.values().filter(Boolean)).size === used.size;
  if (used.size === 0 || !areDistinct) return [{ name, textAt: numberAt }];
  return [
    { name, textAt: writtenBy((value) => used.get(value) ?? "") },
    { name: `${name}_code`, textAt: numberAt },
  ];
}

function numberReader(
  { data, rowWidth, isLittleEndian }: Dataset,
  kind: NumberKind,
  offset: number,
): (row: number) => number {
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  const read = {
    byte: (at: number) => view.getInt8(at),
    int: (at: number) => view.getInt16(at, isLittleEndian),
    long: (at: number) => view.getInt32(at, isLittleEndian),
    float: (at: number) => view.getFloat32(at, isLittleEndian),
    double: (at: number) => view.getFloat64(at, isLittleEndian),
  }[kind];
  return (row) => read(row * rowWidth + offset);
}

function textReader(
  { data, rowWidth, release, isLittleEndian, longTexts }: Dataset,
  { kind, offset, width }: Variable,
  decode: Decode,
): Field["textAt"] {
  const bytesAt = (row: number): Buffer =>
    data.subarray(row * rowWidth + offset, row * rowWidth + offset + width);
  if (kind === "str") return (row) => decode(bytesAt(row));
  // A long text is kept apart, and its cell has the variable and observation that first held it.
  const variableWidth = { 117: 4, 118: 2 }[release] ?? 3;
  return (row) => {
    const cell = new Cursor(bytesAt(row), isLittleEndian);
    const key = `${cell.unsigned(variableWidth)},${cell.unsigned(width - variableWidth)}`;
    const text = longTexts.get(key);
    if (!text && key !== "0,0") throw new Error("a long text is missing");
    return text ? decode(text) : "";
  };
}
