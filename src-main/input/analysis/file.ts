import { parse, TomlError } from "smol-toml";
import type { z } from "zod";
import { readText } from "../data/text.ts";
import { placeIn, type SourceText } from "../language/model.ts";
import { splitLines } from "../language/tokens.ts";
import {
  amendProblems,
  error,
  fail,
  type Place,
  type Problem,
  ProblemError,
} from "../../common/problem.ts";
import { listNames, suggest } from "../../common/wording.ts";
import { type AnalysisFields, analysisSchema } from "./schema.ts";

/** As TOML reads them, `rw.sd` is `rw`. */
const FROM_POMP = new Map([
  ["rw", "walk"],
  ["rw_sd", "walk"],
  ["Np", "particles"],
  ["Nmif", "iterations"],
]);

type Path = readonly PropertyKey[];

export interface AnalysisFile {
  fields: AnalysisFields;
  /** Where a key is written, or else the nearest table around it. */
  locate: (...path: Path) => Place;
}

export function readAnalysisFile(file: string): AnalysisFile {
  const source = readText(file);
  const lines = splitLines(source.text);
  const locate = (...path: Path): Place => ({ file, ...locateKey(lines, path) });
  return amendProblems(
    () => checkFields(parseToml(source), locate),
    (problem) => placeIn(source, problem),
  );
}

/** `written` is an analysis as TOML or the app's forms give it. */
export function checkFields(written: unknown, locate: AnalysisFile["locate"]): AnalysisFile {
  const result = analysisSchema.safeParse(written, { reportInput: true });
  if (result.success) return { fields: result.data, locate };
  throw new ProblemError(result.error.issues.flatMap((issue) => explain(issue, locate)));
}

/** Text that is pasted from a web page or a word processor brings characters that look right. */
function adviceOn(line: string): string {
  if (/[^\S \t]/.test(line)) {
    return "This line has a non-breaking or other special space. Type its spaces again.";
  }
  if (/[“”‘’]/.test(line)) return "This line has curly quotes. Type them again as straight ones.";
  if (/\bc\(/.test(line)) return "A list goes in square brackets, as `[0.2, 0.8]`.";
  return "Text goes in quotes, and a Windows path in single quotes. Each key may appear once.";
}

function parseToml(source: SourceText): unknown {
  try {
    return parse(splitLines(source.text).join("\n"));
  } catch (thrown) {
    if (!(thrown instanceof TomlError)) throw thrown;
    const reason = thrown.message.split("\n")[0].replace("Invalid TOML document: ", "");
    const suggestion = source.file.endsWith(".toml")
      ? adviceOn(splitLines(source.text).at(thrown.line - 1) ?? "")
      : "Give the analysis file, which ends in `.toml`.";
    const place = { line: thrown.line, column: thrown.column };
    fail("syntax", `This is not valid TOML: ${reason}.`, place, suggestion);
  }
}

function explain(issue: z.core.$ZodIssue, locate: AnalysisFile["locate"]): Problem[] {
  const { path, input } = issue;
  const name = `\`${path.filter((part) => typeof part === "string").join(".")}\``;
  if (issue.code === "unrecognized_keys") {
    const known = issue.message.split(" ");
    return issue.keys.map((key) =>
      error(
        "unknown-key",
        `There is no setting \`${key}\` here.`,
        locate(...path, key),
        suggest(FROM_POMP.get(key) ?? key, known),
      ),
    );
  }
  const choices = issue.code === "invalid_value" ? issue.values.map(String) : undefined;
  const demand = choices ? listNames(choices, "or") : issue.message;
  if (input === undefined) {
    return [
      error("missing-key", `${name} is not given.`, locate(...path), `Add it, as ${demand}.`),
    ];
  }
  const suggestion = choices && typeof input === "string" ? suggest(input, choices, "") : undefined;
  return [error("bad-setting", `${name} must be ${demand}.`, locate(...path), suggestion)];
}

/** The parser keeps no positions, so look for each key in turn, after the one before it. */
function locateKey(lines: string[], path: Path): Place {
  let place: Place = {};
  for (const [depth, key] of path.entries()) {
    if (typeof key !== "string") continue;
    const pattern = new RegExp(
      String.raw`(?<=^\s*|[[{,.]\s*)"?${RegExp.escape(key)}"?(?=\s*[=\].])`,
    );
    const index = path[depth + 1];
    const matches = lines.flatMap((text, row) => {
      const match = row + 1 >= (place.line ?? 1) ? pattern.exec(text.replace(/#.*/, "")) : null;
      return match ? [{ line: row + 1, column: match.index + 1, length: match[0].length }] : [];
    });
    const found =
      (key === "covariates" && typeof index === "number" ? matches.at(index) : undefined) ??
      matches.at(0);
    if (!found) break;
    place = found;
  }
  return place;
}
