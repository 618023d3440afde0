/** What a run's JSON report only reads from its project. The rest is judged afresh, and may change. */

const LABELS = "kind status title name note created ended version seed method algorithm";
const POINT = "value loglik se";
const SERIES = "scenario unit name time date mean quantiles";

/** The fields of each row, by the report's field that holds the rows. */
const ROWS = {
  best: "start status kind loglik se shared specific",
  starts: "start status kind loglik se shared specific",
  uncertainty: "parameter unit estimate se",
  sharing: "likelihood_ratio df se",
  points: POINT,
  searches: POINT,
  scouts: POINT,
  forecast: SERIES,
  differences: SERIES,
  averted: SERIES,
  states: SERIES,
  scores: "model horizon wis coverage_50 coverage_95",
  trials: "model unit origin horizon observed median wis",
};

export function storedPart(report) {
  const labels = Object.fromEntries(LABELS.split(" ").map((key) => [key, report[key]]));
  // A migration may have an unfinished run do some of its work again.
  if (report.status !== "finished") return labels;
  const tables = Object.entries(ROWS)
    .map(([field, keys]) => [field, [report[field] ?? []].flat().map((row) => lineOf(row, keys))])
    .filter(([, lines]) => lines.length > 0);
  return {
    ...labels,
    result: lineOf(report, "loglik se search_seconds parameter unit"),
    ...(report.settled && { settled: true }),
    ...Object.fromEntries(tables),
  };
}

function lineOf(row, keys) {
  return keys
    .split(" ")
    .flatMap((key) => wordsOf(row[key]))
    .join(" ");
}

/** To seven digits, since the last bits of a logarithm differ between systems. */
function wordsOf(value) {
  if (value === undefined) return [];
  if (typeof value === "number") return [Number(value.toPrecision(7))];
  if (value === null || typeof value !== "object") return [String(value)];
  return Object.keys(value)
    .sort()
    .flatMap((key) => wordsOf(value[key]));
}
