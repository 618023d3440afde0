/** Where a table keeps an array's values: in a column for each member, or in rows that name their members. */

import { type Group, nameOfElement, plainly, spellMember } from "../../language/groups.ts";
import { error, ProblemError } from "../../../common/problem.ts";
import { listNames, suggest } from "../../../common/wording.ts";
import { bareName } from "../cells.ts";
import { filterWith, offering } from "../reading.ts";
import { findColumn, requireColumn, type Table } from "../table.ts";
import type { Axis, LongRows, UnitRows } from "./rows.ts";

/** For a group, the column that names its members. A matrix has two for one group. */
export type GroupHeadings = Record<string, string | string[]>;

/** An element of one of the model's arrays. */
export interface Grouped {
  array: string;
  groups: Group[];
  members: string[];
}

export interface Located {
  index: number;
  /** By the column of each axis that it is divided along. */
  members?: Map<number, string>;
}

/** What is left of a member's name once spreadsheets and R have had it. */
function looseKey(text: string): string {
  return bareName(text)
    .replace(/[–—_.]/g, "-")
    .replace(/(?<=\D)0+(?=\d)/g, "");
}

/** Undefined for a text that is none of them. */
export function memberMatcher({ members }: Group): (text: string) => string | undefined {
  const [exact, loose] = [new Set(members), Map.groupBy(members, looseKey)];
  return (text) => {
    const alike = text === "" ? [] : (loose.get(looseKey(text)) ?? []);
    return exact.has(text) ? text : alike.length === 1 ? alike[0] : undefined;
  };
}

export function axisOf(table: Table, column: number, group: Group): Axis {
  const { texts, codes } = table.columns[column];
  const match = memberMatcher(group);
  const members = texts.map((text) => (text === "" ? "" : match(text)));
  return {
    column,
    group,
    memberAt: (row) => members[codes[row]] ?? failStranger(table, column, row, group),
  };
}

function failStranger(table: Table, column: number, row: number, { name, members }: Group): never {
  const { texts, codes } = table.columns[column];
  const text = texts[codes[row]];
  const spelled = members.map(spellMember);
  const problem = error(
    "unknown-member",
    `\`${text}\` is not a member of the model's group \`${name}\`.`,
    table.placeOf(column, row),
    suggest(
      text,
      members,
      `The members are ${listNames(spelled)}. Add it to them, or leave its rows out.`,
    ),
  );
  const except = filterWith(table.reading.except, table.header[column], [text]);
  throw new ProblemError([offering(problem, [{ label: `Leave out ${text}`, read: { except } }])]);
}

/** Finds elements in one table, and gathers the axes that they need. */
export class ElementFinder {
  private readonly table: Table;
  private readonly headings: Map<string, string[]>;
  private readonly wide: Map<string, number>;
  private readonly columns = new Map<string, number | undefined>();
  private readonly found = new Map<number, Axis>();

  constructor(table: Table, headings: GroupHeadings = {}) {
    this.table = table;
    this.headings = new Map(
      Object.entries(headings).map(([group, given]) => [group, [given].flat()]),
    );
    this.wide = new Map(table.header.map((heading, column) => [plainly(heading), column]));
    for (const [key, column] of [...this.wide]) {
      if (!this.wide.has(key.toLowerCase())) this.wide.set(key.toLowerCase(), column);
    }
  }

  get axes(): Axis[] {
    return [...this.found.values()];
  }

  /** `heading` is what the table calls the array. */
  locate({ groups, members }: Grouped, heading: string): Located | undefined {
    const forms = [
      nameOfElement(heading, members),
      ...["_", ".", " "].map((mark) => [heading, ...members].join(mark)),
    ].map(plainly);
    const own = [...forms, ...forms.map((form) => form.toLowerCase())]
      .map((form) => this.wide.get(form))
      .find((column) => column !== undefined);
    if (own !== undefined) return { index: own };
    const index = this.column(heading);
    const axes = groups.flatMap(
      (group, place) =>
        this.axisColumn(group, groups.slice(0, place).filter((other) => other === group).length) ??
        [],
    );
    if (index === undefined || axes.length < groups.length) return undefined;
    axes.forEach((column, place) => this.add(column, groups[place]));
    return { index, members: new Map(axes.map((column, place) => [column, members[place]])) };
  }

  /** Takes any column of these groups for an axis, though nothing that is read needs it. */
  divideBy(groups: Group[]): void {
    for (const group of groups) {
      const column = this.axisColumn(group, 0);
      if (column !== undefined) this.add(column, group);
    }
  }

  private add(column: number, group: Group): void {
    if (!this.found.has(column)) this.found.set(column, axisOf(this.table, column, group));
  }

  private column(heading: string): number | undefined {
    if (!this.columns.has(heading)) this.columns.set(heading, findColumn(this.table, heading));
    return this.columns.get(heading);
  }

  private axisColumn({ name }: Group, nth: number): number | undefined {
    const given = this.headings.get(name)?.at(nth);
    if (given === undefined) return nth === 0 && name ? this.column(name) : undefined;
    return (
      this.column(given) ??
      requireColumn(this.table, given, `which is said to name the members of \`${name}\``)
    );
  }
}

/** How a table could hold an array. */
export function describeForms({ array, groups, members }: Grouped): string {
  const names = [...new Set(groups.map(({ name }) => name))].filter(Boolean);
  const long = names.length > 0 ? `a column \`${array}\` beside ${listNames(names)}, or ` : "";
  return `Give it ${long}a column for each member, such as \`${[array, ...members].join("_")}\`.`;
}

/** From here on, each of a unit's members is a series of its own, under the unit's name. */
export function splitMembers<Rows extends LongRows>(long: Rows): Rows {
  const { axes = [] } = long;
  if (axes.length === 0) return long;
  const keyOf = (row: number): string => axes.map(({ memberAt }) => memberAt(row)).join("\n");
  const units = long.units.flatMap(({ name, rows }) =>
    Array.from(Map.groupBy(rows, keyOf).values(), (own) => ({ name, rows: own })),
  );
  return { ...long, units };
}

/** Finds the places among `long.units` of the series that belong to some members. */
export function seriesFinder({
  axes = [],
  units,
  originOf,
}: LongRows): (members: Located["members"]) => number[] {
  const indexes = new Map<string, Map<string, number[]>>();
  return (members = new Map()) => {
    const used = axes.filter(({ column }) => members.has(column));
    const pattern = used.map(({ column }) => column).join();
    const keyOf = ({ rows }: UnitRows): string =>
      used.map(({ memberAt }) => memberAt(originOf(rows[0]))).join("\n");
    const index = indexes.get(pattern) ?? Map.groupBy(units.keys(), (place) => keyOf(units[place]));
    indexes.set(pattern, index);
    return index.get(used.map(({ column }) => members.get(column)).join("\n")) ?? [];
  };
}
