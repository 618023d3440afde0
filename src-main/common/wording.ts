import { distance } from "fastest-levenshtein";

const MOST_LISTED = 12;

/** The candidate that `word` is most likely a slip for. */
export function nearest(word: string, candidates: string[]): string | undefined {
  const sorted = (text: string): string => text.split("").sort().join("");
  const typed = word.toLowerCase();
  let best: string | undefined;
  let bestDistance = Math.floor((word.length + 1) / 3) + 1;
  for (const candidate of candidates) {
    const meant = candidate.toLowerCase();
    // Letters typed in the wrong order are one slip, though they take two edits.
    const edits = Math.min(distance(typed, meant), sorted(typed) === sorted(meant) ? 1 : Infinity);
    if (edits < bestDistance) [best, bestDistance] = [candidate, edits];
  }
  return best;
}

/** Offers the nearest candidate, or else `otherwise`, which by default lists them. */
export function suggest(word: string, candidates: Iterable<string>, otherwise?: string): string {
  const all = [...candidates];
  const match = nearest(word, all);
  if (match !== undefined) return `Did you mean \`${match}\`?`;
  return otherwise ?? (all.length > 0 ? `Choose from ${listNames(all, "or")}.` : "Remove it.");
}

export function listNames(names: readonly string[], conjunction = "and"): string {
  const quoted = names.slice(0, MOST_LISTED).map((name) => `\`${name}\``);
  const last = names.length > MOST_LISTED ? `${names.length - MOST_LISTED} more` : quoted.pop();
  return quoted.length > 0 ? `${quoted.join(", ")} ${conjunction} ${last ?? ""}` : (last ?? "");
}

/** Of whole numbers in rising order: `1-3, 7`. */
export function listRanges(numbers: number[]): string {
  const firsts = numbers.filter((number, index) => numbers[index - 1] !== number - 1);
  const lasts = numbers.filter((number, index) => numbers[index + 1] !== number + 1);
  return firsts
    .map((first, index) => (first === lasts[index] ? String(first) : `${first}-${lasts[index]}`))
    .join(", ");
}

export function countOf(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** Short, but never so short that a fraction looks whole. */
export function formatNumber(value: number, digits = 6): string {
  if (Number.isInteger(value) && Math.abs(value) < 1e16) return String(value);
  const rounded = Number(value.toPrecision(digits));
  return String(Number.isInteger(rounded) && !Number.isInteger(value) ? value : rounded);
}

export function formatEstimate(value: number): string {
  const size = Math.abs(value);
  return size !== 0 && (size < 1e-3 || size >= 1e4) ? value.toExponential(2) : value.toPrecision(4);
}

/** Writes estimates with enough digits to show two of the distance between the ends of `among`. */
export function formatterAmong(among: (number | null)[]): (value: number) => string {
  const known = among.filter((value) => value !== null);
  const size = Math.max(...known.map(Math.abs));
  const digits =
    Math.floor(Math.log10(size)) -
    Math.floor(Math.log10(Math.max(...known) - Math.min(...known))) +
    2;
  const usual = size < 1e-3 || size >= 1e4 ? 3 : 4;
  return Number.isFinite(digits) && digits > usual
    ? (value) => value.toPrecision(Math.min(digits, 16))
    : formatEstimate;
}

/** An end that is null is open. */
export function formatInterval({
  mle,
  lower,
  upper,
}: Record<"mle" | "lower" | "upper", number | null>): string {
  if (mle === null) return "none";
  const format = formatterAmong([lower, upper]);
  const [from, to] = [lower, upper].map((end) => (end === null ? "open" : format(end)));
  return `${from} to ${to}`;
}

export function formatDuration(seconds: number): string {
  const whole = Math.round(seconds);
  if (whole < 60) return `${seconds < 10 ? seconds.toFixed(1) : whole} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  return `${Math.floor(whole / 3600)} h ${Math.floor((whole % 3600) / 60)} min`;
}

const IN_FILE = " In an analysis file: ";

/** Ends a suggestion with how it is written in TOML, which is of no use to someone filling in forms. */
export function inFile(suggestion: string, written: string): string {
  return `${suggestion}${IN_FILE}${written}.`;
}

export function withoutFileAdvice(suggestion: string): string {
  return suggestion.split(IN_FILE)[0];
}

export function runName({ id, name }: { id: number; name: string }): string {
  return name.trim() || `Run ${id}`;
}

export function formatPercent(share: number): string {
  return `${Number((100 * share).toPrecision(12))}%`;
}

/** Of two numbers that the user gave. */
export function formatRange(ends: [number, number]): string {
  return ends.map((end) => formatNumber(end)).join(" to ");
}
