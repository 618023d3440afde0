/** A Parquet column's values, as text. */

import type { ParquetParsers, SchemaTree } from "hyparquet";
import { DEFAULT_PARSERS } from "hyparquet/src/convert.js";
import type { readPage } from "hyparquet/src/column.js";
import { MILLISECONDS_PER_DAY } from "../../time.ts";
import { dayText, floatText, numberText, remembering } from "../typed.ts";
import { type ArrowType, clockIn } from "./arrow.ts";
import { periodText } from "./periods.ts";

export interface Field {
  /** For pages that have been unpacked. */
  decoder: Parameters<typeof readPage>[2];
  textOf: (value: unknown) => string;
}

export function fieldOf(
  schemaPath: [SchemaTree, SchemaTree],
  { zone, ticksPerDay, frequency }: ArrowType,
): Field {
  const { element, path } = schemaPath[1];
  const { type } = element;
  if (!type) throw new Error("a column has no type");
  const toClock = clockIn(zone);
  const moment = remembering((instant) => dayText(toClock(instant) / MILLISECONDS_PER_DAY));
  const parsers: ParquetParsers = {
    ...DEFAULT_PARSERS,
    dateFromDays: remembering(dayText),
    timestampFromMilliseconds: (count) => moment(Number(count)),
    timestampFromMicroseconds: (count) => moment(Number(count / 1000n)),
    timestampFromNanoseconds: (count) => moment(Number(count / 1_000_000n)),
    jsonFromBytes: (bytes) => Buffer.from(bytes).toString(),
  };
  const writeNumber = type === "FLOAT" ? floatText : numberText;
  const textOf = (value: unknown): string => {
    if (typeof value === "string") return value.trim();
    if (typeof value === "number") return writeNumber(value);
    if (typeof value === "bigint" && ticksPerDay) return numberText(Number(value) / ticksPerDay);
    if (typeof value === "bigint" && frequency) return periodText(Number(value), frequency);
    if (typeof value === "bigint" || typeof value === "boolean") return String(value);
    if (value === undefined) throw new Error("a value is not in its column's dictionary");
    return value === null ? "" : "#BINARY";
  };
  return {
    decoder: { pathInSchema: path, type, element, schemaPath, codec: "UNCOMPRESSED", parsers },
    textOf,
  };
}
