/** A table that is one matrix, as a table with a row to each of its cells. */

import type { Group } from "../../language/groups.ts";
import { fail, type Problem, warning } from "../../../common/problem.ts";
import { listNames, suggest } from "../../../common/wording.ts";
import { isNumeral } from "../cells.ts";
import { cellAt, columnFrom, placeOfHeader, type Table } from "../table.ts";
import { type GroupHeadings, memberMatcher } from "./members.ts";

/** No name in a model can clash with these. */
const [ROW, COLUMN] = ["matrix row", "matrix column"];

/** Where both sets of headings name every member, their place does not matter, and the rest is left out. */
function cropped(table: Table, [down, across]: Group[]): Table {
  const placesOf = (group: Group, labels: string[]): number[] | undefined => {
    const match = memberMatcher(group);
    const members = labels.map((label) => (isNumeral(label) ? undefined : match(label)));
    const places = [...members.keys()].filter((place) => members[place] !== undefined);
    const count = group.members.length;
    return places.length === count && new Set(places.map((place) => members[place])).size === count
      ? places
      : undefined;
  };
  const cellsOf = (column: number): string[] =>
    Array.from({ length: table.size }, (_, row) => cellAt(table, row, column));
  const inner = table.hasHeader ? placesOf(across, table.header) : undefined;
  const side = table.header.findIndex(
    (_, column) => inner?.includes(column) === false && placesOf(down, cellsOf(column)),
  );
  const rows = side >= 0 ? placesOf(down, cellsOf(side)) : undefined;
  if (!inner || !rows) return table;
  const columns = [side, ...inner];
  const others = [
    ...table.header.filter((heading, column) => heading && !columns.includes(column)),
    ...cellsOf(side).filter((label, row) => label && !rows.includes(row)),
  ];
  const message = `This matrix is read without ${listNames([...new Set(others)])}, since the model has no such member.`;
  return {
    ...table,
    header: columns.map((column) => table.header[column]),
    columns: columns.map((column) =>
      columnFrom(rows.length, (row) => cellAt(table, rows[row], column)),
    ),
    size: rows.length,
    placeOf: (column, row) =>
      table.placeOf(columns[column], row === undefined ? undefined : rows[row]),
    warnings:
      others.length > 0
        ? [
            warning(
              "doubtful-members",
              message,
              placeOfHeader(table),
              "If they are members, add them to the group.",
            ),
          ]
        : [],
  };
}

export function stackMatrix(
  given: Table,
  name: string,
  [down, across]: Group[],
): { table: Table; groups: GroupHeadings } {
  const table = cropped(given, [down, across]);
  // A first row of numbers may have been taken for a header, or one of members for data.
  const skipped = Number(table.hasHeader);
  const textAt = (row: number, column: number): string =>
    row < skipped ? table.header[column] : cellAt(table, row - skipped, column);
  const placeOf: Table["placeOf"] = (column, row = 0) =>
    table.placeOf(column, row < skipped ? undefined : row - skipped);
  const [height, width] = [down.members.length, across.members.length];
  const filled =
    table.header.findLastIndex((_, column) => table.columns[column].texts.some(Boolean)) + 1;
  const [top, left] = [table.size + skipped - height, filled - width];
  const failSize = (): never =>
    fail(
      "bad-table",
      `\`${name}\` needs ${height} rows of ${width} numbers, but this table has ${height + top} rows of ${filled} cells.`,
      placeOfHeader(table),
      "Give it a row and a column for each member, with or without headings.",
    );
  if (![0, 1].includes(top) || ![0, 1].includes(left)) failSize();

  const warnings: Problem[] = table === given ? [] : [...table.warnings];
  const order = (group: Group, at: (place: number) => [row: number, column: number]): string[] => {
    const labels = group.members.map((_, place) => textAt(...at(place)));
    const place = (index: number): ReturnType<Table["placeOf"]> =>
      placeOf(at(index)[1], at(index)[0]);
    const match = memberMatcher(group);
    // R puts an X before a heading that begins with a digit, and a point for a plus.
    const members = labels.map(
      (label) => match(label) ?? match(label.replace(/^X/, "").replace(/\.$/, "+")),
    );
    if (
      new Set(members).size === labels.length &&
      members.every((member) => member !== undefined)
    ) {
      return members;
    }
    const numbers = labels.map((label) => Number(label.replace(/^[VX]/, "")));
    if ([0, 1].some((first) => numbers.every((number, index) => number === first + index))) {
      return group.members;
    }
    if (labels.every(isNumeral)) failSize();
    const odd = members.findIndex(
      (member, index) => member === undefined || members.indexOf(member) < index,
    );
    if (members.some((member, index) => member !== undefined && member !== group.members[index])) {
      const message = `\`${labels[odd]}\` is not a further member of \`${group.name}\`, as the headings beside it are.`;
      fail("unknown-member", message, place(odd), suggest(labels[odd], group.members));
    }
    const message = `The headings ${listNames(labels)} are not the members of \`${group.name}\`, and are taken to be in their order.`;
    warnings.push(
      warning(
        "doubtful-members",
        message,
        place(odd),
        "If that is wrong, name them as the model does.",
      ),
    );
    return group.members;
  };
  const rows = left ? order(down, (place) => [place + top, 0]) : down.members;
  const columns = top ? order(across, (place) => [0, place + left]) : across.members;

  const size = height * width;
  const cellOf = (cell: number): [number, number] => [
    top + Math.floor(cell / width),
    left + (cell % width),
  ];
  return {
    table: {
      ...table,
      header: [ROW, COLUMN, name],
      columns: [
        columnFrom(size, (cell) => rows[Math.floor(cell / width)]),
        columnFrom(size, (cell) => columns[cell % width]),
        columnFrom(size, (cell) => textAt(...cellOf(cell))),
      ],
      size,
      placeOf: (_, cell = 0) => placeOf(cellOf(cell)[1], cellOf(cell)[0]),
      warnings: warnings.slice(0, 1),
    },
    groups:
      down.name === across.name
        ? { [down.name]: [ROW, COLUMN] }
        : { [down.name]: ROW, [across.name]: COLUMN },
  };
}
