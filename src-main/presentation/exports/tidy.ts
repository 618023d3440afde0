/** For a model with groups, tables that have a column for each group, so that no name need be taken apart. */

import type { Model } from "../../input/language/model.ts";
import type { Cells, Sheet } from "./sheets.ts";

/** Adds `variable`, which is the name under `heading` without its members, and a column for each group. */
export function withMembers(model: Model, sheet: Sheet, heading: string): Sheet {
  const arrays = model.arrays.filter(({ role }) => role !== "covariate");
  if (arrays.length === 0) return sheet;
  const header = [...sheet.header, "variable"];
  const columns = new Map<string, number>();
  const described = new Map<unknown, { array: string; members: Map<number, string> }>();
  for (const { name, groups, elements } of arrays) {
    // A matrix has two columns for one group.
    const places = groups.map((group, place) => {
      const key = `${group.name || "index"}${groups.indexOf(group) < place ? `_${place + 1}` : ""}`;
      let free = key;
      while (!columns.has(key) && header.includes(free)) free += "_member";
      if (!columns.has(key)) columns.set(key, header.push(free) - 1);
      return columns.get(key) ?? 0;
    });
    for (const element of elements) {
      described.set(element.name, {
        array: name,
        members: new Map(element.members.map((member, place) => [places[place], member])),
      });
    }
  }
  const [column, first] = [sheet.header.indexOf(heading), sheet.header.length + 1];
  const extend = (cells: Cells): Cells => {
    const own = described.get(cells[column]);
    return [
      ...cells,
      own?.array ?? cells[column],
      ...header.slice(first).map((_, place) => own?.members.get(first + place) ?? null),
    ];
  };
  return { header, rows: () => Iterator.from(sheet.rows()).map(extend) };
}

/** A row to each cell past the first `keys` columns. */
export function lengthened(model: Model, { header, rows }: Sheet, keys: number): Sheet {
  const names = header.slice(keys);
  const long = (cells: Cells): Cells[] =>
    names.map((name, index) => [...cells.slice(0, keys), name, cells[keys + index]]);
  return withMembers(
    model,
    {
      header: [...header.slice(0, keys), "name", "value"],
      rows: () => Iterator.from(rows()).flatMap(long),
    },
    "name",
  );
}
