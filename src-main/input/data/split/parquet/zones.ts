/** Parquet keeps a zoned time in UTC. A report belongs to its own clock's day, so the zone is put back. */

import type { FileMetaData } from "hyparquet";
import { remembering } from "../typed.ts";

/** Arrow's number for the type. */
const TIMESTAMP = 10;

/** A zone's offset changes only on the quarter of an hour. */
const QUARTER_HOUR = 900_000;

/** For each column. R, pandas and Polars note them in an Arrow schema, which is a FlatBuffer. */
export function zonesOf({ key_value_metadata: notes }: FileMetaData): (string | undefined)[] {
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
  const fields = child(child(message, 2), 1);
  const zones: (string | undefined)[] = [];
  for (let n = 0; fields && n < bytes.readUInt32LE(fields); n++) {
    const field = follow(fields + 4 + 4 * n);
    const type = slotOf(field, 2);
    const zone = type && bytes[type] === TIMESTAMP ? child(child(field, 3), 1) : undefined;
    zones.push(
      zone ? bytes.toString("utf8", zone + 4, zone + 4 + bytes.readUInt32LE(zone)) : undefined,
    );
  }
  return zones;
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
