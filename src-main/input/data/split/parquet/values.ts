/** A Parquet column's values, as text. What its own types leave unsaid, R, pandas and Polars note in an Arrow schema. */

import { tzOffset } from "@date-fns/tz";
import { type Field, tableFromIPC, Type } from "@uwdata/flechette";
import type { FileMetaData, SchemaElement } from "hyparquet";
import { firstOfMonth, MILLISECONDS_PER_DAY } from "../../time.ts";
import { dayText, floatText, numberText, remembering } from "../typed.ts";

const WEEK_ENDS = ["SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT"];

export function arrowTypesOf({ key_value_metadata: notes }: FileMetaData): Field[] {
  const encoded = notes?.find(({ key }) => key === "ARROW:schema")?.value;
  return encoded ? tableFromIPC(new Uint8Array(Buffer.from(encoded, "base64"))).schema.fields : [];
}

export function writerOf({ type }: SchemaElement, arrow?: Field): (value: unknown) => string {
  // A time is kept in UTC, but a report belongs to its own clock's day.
  const zone = arrow?.type.typeId === Type.Timestamp && arrow.type.timezone;
  const momentText = remembering((instant) => {
    const minutes = zone ? tzOffset(zone, new Date(instant)) : 0;
    return dayText((instant + 60_000 * minutes) / MILLISECONDS_PER_DAY);
  });
  // Units run from seconds to nanoseconds.
  const ticksPerDay = arrow?.type.typeId === Type.Duration && 86_400 * 1000 ** arrow.type.unit;
  const remarks = [...new Map(arrow?.metadata).values()];
  const frequency = remarks.includes("pandas.period") && /"freq": ?"([^"]+)"/.exec(remarks.join());
  return (value) => {
    if (typeof value === "string") return value.trim();
    if (typeof value === "number") return (type === "FLOAT" ? floatText : numberText)(value);
    if (value instanceof Date) return momentText(value.getTime());
    if (typeof value === "bigint" && ticksPerDay) return numberText(Number(value) / ticksPerDay);
    if (typeof value === "bigint" && frequency) return periodText(Number(value), frequency[1]);
    if (typeof value === "bigint" || typeof value === "boolean") return String(value);
    if (value === undefined) throw new Error("a column ends too soon");
    return value === null ? "" : "#BINARY";
  };
}

/** pandas stores a period as its count from 1970. Here it gets the label that it would have in a CSV. */
function periodText(count: number, frequency: string): string {
  const weekday = WEEK_ENDS.findIndex((day) => frequency === `W-${day}`);
  const last = 7 * count + weekday - 4;
  if (weekday >= 0) return `${dayText(last - 6)}/${dayText(last)}`;
  if (frequency === "D") return dayText(count);
  if (frequency === "M") return dayText(firstOfMonth(count)).slice(0, 7);
  if (frequency === "Q-DEC") return `${1970 + Math.floor(count / 4)}Q${(count & 3) + 1}`;
  // Any other, such as a fiscal quarter, must not pass for a number.
  return /^[AY]-DEC$/.test(frequency) ? String(1970 + count) : "#PERIOD";
}
