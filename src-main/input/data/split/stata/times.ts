/** Stata keeps a time as a count from 1960. Only its display format says of what. */

import { weekOf } from "../../dates.ts";
import { MILLISECONDS_PER_DAY } from "../../time.ts";
import { dayText } from "../typed.ts";

/** In days since 1970. */
const EPOCH = -3653;

/** The months that began just after a leap second, which `%tC` counts. */
const LEAPS = (
  "1972-07 1973-01 1974-01 1975-01 1976-01 1977-01 1978-01 1979-01 1980-01 1981-07 1982-07 " +
  "1983-07 1985-07 1988-01 1990-01 1991-01 1992-07 1993-07 1994-07 1996-01 1997-07 1999-01 " +
  "2006-01 2009-01 2012-07 2015-07 2017-01"
)
  .split(" ")
  .map((month, earlier) => Date.parse(month) - EPOCH * MILLISECONDS_PER_DAY + 1000 * (earlier + 1));

function clockText(milliseconds: number): string {
  return dayText(EPOCH + milliseconds / MILLISECONDS_PER_DAY);
}

/** `part` counts from 0. */
function inParts(parts: number, write: (year: number, part: number) => string) {
  return (count: number): string => {
    const years = Math.floor(count / parts);
    return write(1960 + years, Math.floor(count) - years * parts);
  };
}

const WRITERS: Partial<Record<string, (count: number) => string>> = {
  c: clockText,
  C: (count) => clockText(count - 1000 * LEAPS.filter((leap) => leap <= count).length),
  d: (days) => dayText(EPOCH + Math.floor(days)),
  // Its first day, since `2020w5` could be taken for an ISO week.
  w: inParts(52, (year, week) => dayText(Number(weekOf(year, week + 1, "stata")))),
  m: inParts(12, (year, month) => `${year}m${month + 1}`),
  q: inParts(4, (year, quarter) => `${year}Q${quarter + 1}`),
  h: inParts(2, (year, half) => `${year}m${6 * half + 1}`),
};

/** None for a plain number or a year. `%d` is the old name of `%td`. */
export function timeWriter(format: string): ((count: number) => string) | undefined {
  return WRITERS[/^%-?(?:t|(?=d))(.)/.exec(format)?.[1] ?? ""];
}
