/** What Parquet's own types leave unsaid of times. R, pandas and Polars note it in an Arrow schema, which is a FlatBuffer. */

import type { FileMetaData } from "hyparquet";
import { remembering } from "../typed.ts";

/** Arrow's numbers for the types. */
const [TIMESTAMP, DURATION] = [10, 18];

export interface ArrowType {
  /** A time is kept in UTC, but a report belongs to its own clock's day. */
  zone?: string;
  /** Of a duration. */
  ticksPerDay?: number;
  /** Of a pandas period. */
  frequency?: string;
}

/** A zone's offset changes only on the quarter of an hour. */
const QUARTER_HOUR = 900_000;

/** For each column. */
export function arrowTypesOf({ key_value_metadata: notes }: FileMetaData): ArrowType[] {
  const encoded = notes?.find(({ key }) => key === "ARROW:schema")?.value;
  if (!encoded) return [];
  const bytes = Buffer.from(encoded, "base64");
  const follow = (at: number): number => at + bytes.readUInt32LE(at);
  const slotOf = (table: number, index: number): number | undefined => {
    const slots = table - bytes.readInt32LE(table);
    const slot = 4 + 2 * index;
    const offset = slot < bytes.readUInt16LE(slots) ? bytes.readUInt16LE(slots + slot) : 0;
    return offset > 0 ? table + offset : undefined;
  };
  const child = (table: number | undefined, index: number): number | undefined => {
    const slot = table && slotOf(table, index);
    return slot && follow(slot);
  };
  const message = follow(bytes.readInt32LE(0) === -1 ? 8 : 4);
  const textAt = (at: number | undefined): string | undefined =>
    at ? bytes.toString("utf8", at + 4, at + 4 + bytes.readUInt32LE(at)) : undefined;
  const itemsAt = (at: number | undefined): number[] => {
    const items: number[] = [];
    for (let n = 0; at && n < bytes.readUInt32LE(at); n++) items.push(follow(at + 4 + 4 * n));
    return items;
  };
  return itemsAt(child(child(message, 2), 1)).map((field): ArrowType => {
    const [slot, details] = [slotOf(field, 2), child(field, 3)];
    const type = slot && bytes[slot];
    if (type === TIMESTAMP) return { zone: textAt(child(details, 1)) };
    if (type === DURATION) {
      // Units run from seconds to nanoseconds, and milliseconds go unsaid.
      const unit = details && slotOf(details, 0);
      return { ticksPerDay: 86_400 * 1000 ** (unit ? bytes[unit] : 1) };
    }
    const remarks = itemsAt(child(field, 6)).map((pair) => textAt(child(pair, 1)));
    const isPeriod = remarks.includes("pandas.period");
    return isPeriod ? { frequency: /"freq": ?"([^"]+)"/.exec(remarks.join())?.[1] ?? "?" } : {};
  });
}

/** From an instant to what the zone's clocks showed, both in milliseconds since 1970. */
export function clockIn(timeZone: string | undefined): (instant: number) => number {
  if (!timeZone || timeZone === "UTC") return (instant) => instant;
  const format = new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" });
  const offsetAt = remembering((quarter) => {
    const parts = /([+-])(\d\d):(\d\d)(?::(\d\d))?$/.exec(format.format(quarter * QUARTER_HOUR));
    if (!parts) return 0;
    const [hours, minutes, seconds] = parts.slice(2).map((part) => Number(part) || 0);
    return (parts[1] === "-" ? -1000 : 1000) * (3600 * hours + 60 * minutes + seconds);
  });
  return (instant) => instant + offsetAt(Math.floor(instant / QUARTER_HOUR));
}
