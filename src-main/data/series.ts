import { toLongRows } from "./long/rows.ts";
import { unitFinder } from "./prepare/units.ts";
import type { Table } from "./table.ts";

type Finder = ReturnType<typeof unitFinder>;

export function groupByUnit(table: Table, column: number | undefined): Finder {
  const unit = column !== undefined && table.header[column];
  return unitFinder(toLongRows(table, { unit, time: false }, []));
}

export function rowsOfUnit(_table: Table, _column: number, find: Finder, unit: string): number[] {
  return find(unit);
}
