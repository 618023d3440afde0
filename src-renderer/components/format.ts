import type { Parameter } from "../../src-main/input/analysis/analysis.ts";
import { nameOfScale } from "../../src-main/input/language/domain.ts";
import { countOf, formatEstimate, formatInterval } from "../../src-main/common/wording.ts";
import type { Uncertain } from "../../src-main/runs/errors/report.ts";

const NOTHING = "–";

function withMinus(text: string): string {
  return text.replace(/^-/, "−");
}

function twoFigures(value: number): number {
  return Number(value.toPrecision(2));
}

export function formatCount(count: number): string {
  return count.toLocaleString("en");
}

export function formatLoglik(value: number | null): string {
  const options = { minimumFractionDigits: 2, maximumFractionDigits: 2 };
  return value === null ? NOTHING : withMinus(value.toLocaleString("en", options));
}

export function formatValue(value: number | null | undefined): string {
  return typeof value === "number" ? withMinus(formatEstimate(value)) : NOTHING;
}

/** As coarse as a forecast deserves. */
export function formatWait(seconds: number): string {
  if (seconds < 10) return countOf(Math.max(Math.round(seconds), 1), "second");
  if (seconds < 55) return countOf(5 * Math.round(seconds / 5), "second");
  if (seconds < 5400) return countOf(Math.round(seconds / 60), "minute");
  const hours = seconds / 3600;
  return hours < 48 ? countOf(twoFigures(hours), "hour") : countOf(twoFigures(hours / 24), "day");
}

export function formatBytes(bytes: number): string {
  if (bytes < 1e6) return "under 1 MB";
  return bytes < 1e9 ? `${twoFigures(bytes / 1e6)} MB` : `${twoFigures(bytes / 1e9)} GB`;
}

export function formatMoment(time: string): string {
  return new Date(time).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
}

/** The combined estimate is numbered 0. */
export function estimateName(start: number): string {
  return start === 0 ? "Combined" : `Start ${start}`;
}

/** An interval, with which of the `notes` withholds it or casts doubt on it. */
export function formatEnds(
  { estimate, lower, upper, reason, caution }: Uncertain,
  notes: string[],
): string {
  if (reason !== undefined) return `see note ${notes.indexOf(reason) + 1}`;
  const ends = formatInterval({ mle: estimate, lower, upper }).replace(/(?<=^| )-/g, "−");
  return caution === undefined ? ends : `${ends}, but see note ${notes.indexOf(caution) + 1}`;
}

/** With the scale that it is on, where that is not the number's own. */
export function formatError({ parameter, se }: Uncertain, parameters: Parameter[]): string {
  const scale = nameOfScale(parameters.find(({ name }) => name === parameter)?.domain ?? "real");
  return se === null ? "–" : `${se.toPrecision(2)}${scale && ` (${scale})`}`;
}
