/** Tables and figures for the terminal. */

import stringWidth from "string-width";
import type { Loglik, WithPrior } from "../../methods/likelihood/replicates.ts";
import type { RunReport } from "./report.ts";

/** More rows than this are for a program to read, through `--json`. */
const MOST_ROWS = 60;

export interface Column<Row> {
  heading: string;
  cell: (row: Row) => string;
  isText?: boolean;
}

export function formatTable<Row>(rows: Row[], columns: Column<Row>[]): string {
  const shown = rows.slice(0, MOST_ROWS);
  const padded = columns.map(({ heading, cell, isText }) => {
    const cells = [heading, ...shown.map(cell)].map((text) => text.replace(/\p{Cc}/gu, " "));
    const width = Math.max(...cells.map((text) => stringWidth(text)));
    cells.splice(1, 0, "-".repeat(width));
    const padding = (text: string): string => " ".repeat(width - stringWidth(text));
    return cells.map((text) => (isText ? text + padding(text) : padding(text) + text));
  });
  const lines = padded[0].map((_, line) =>
    padded
      .map((cells) => cells[line])
      .join("  ")
      .trimEnd(),
  );
  const hidden = rows.length - shown.length;
  return [
    ...lines,
    ...(hidden > 0 ? [`and ${hidden.toLocaleString("en")} more; --json gives them all`] : []),
  ].join("\n");
}

export function loglikColumns<
  Row extends { loglik: number | null; se: number | null },
>(): Column<Row>[] {
  return [
    { heading: "log-likelihood", cell: ({ loglik }) => loglik?.toFixed(2) ?? "" },
    { heading: "s.e.", cell: ({ se }) => se?.toFixed(2) ?? "" },
  ];
}

/** A column, if any row has a prior. */
export function priorColumns<Row extends WithPrior>(rows: Row[]): Column<Row>[] {
  const cell = ({ log_prior }: Row): string => log_prior?.toFixed(2) ?? "";
  return rows.some(cell) ? [{ heading: "log prior", cell }] : [];
}

export function formatLoglik({ loglik, log_prior, se }: Loglik & WithPrior): string {
  const error =
    se === null ? "too few replicates for a standard error" : `standard error ${se.toFixed(2)}`;
  const prior = log_prior === undefined ? "" : `, log prior ${log_prior.toFixed(2)}`;
  return `${loglik.toFixed(2)} (${error})${prior}`;
}

export function formatHeading(
  { title, run, status }: RunReport,
  file: string,
  ...lines: string[]
): string {
  return [title, `Run ${run} of ${file}: ${status}`, ...lines].join("\n");
}
