/** Where a problem is. Lines and columns count from 1. */
export interface Place {
  file?: string;
  /** Of a workbook, where the line is the row. */
  sheet?: string;
  line?: number;
  column?: number;
  /** How many characters to underline. */
  length?: number;
  /** The keys that lead to a setting, where an analysis is edited in forms and has no lines. */
  setting?: (string | number)[];
}

/** Something wrong with the user's input, as a value that a terminal or an editor can show. */
export interface Problem extends Place {
  severity: "error" | "warning";
  code: string;
  message: string;
  suggestion?: string;
  /** The text of the line, where it helps to show it. */
  excerpt?: string;
  /** The name in a formula that is not declared. */
  unknownName?: string;
  /** Ways to read the table, any of which would settle it. */
  choices?: Choice[];
}

export interface Choice {
  label: string;
  /** The keys of `read` that it sets. */
  read: Record<string, unknown>;
  /** Those of the table's own section. */
  data?: { unit?: string; time?: string; from?: string; to?: string; dates_mark?: "start" | "end" };
}

export function error(
  code: string,
  message: string,
  place: Place = {},
  suggestion?: string,
): Problem {
  return { severity: "error", code, message, ...place, ...(suggestion && { suggestion }) };
}

export function warning(
  code: string,
  message: string,
  place?: Place,
  suggestion?: string,
): Problem {
  return { ...error(code, message, place, suggestion), severity: "warning" };
}

/** Notes an error and goes on, so that the user hears of several at once. */
export type Report = (...parts: Parameters<typeof error>) => void;

export function reportTo(problems: Problem[]): Report {
  return (...parts) => problems.push(error(...parts));
}

/** Work cannot go on until the user mends these. Any other error is a fault of Panelfit's own. */
export class ProblemError extends Error {
  readonly problems: Problem[];

  constructor(problems: Problem[]) {
    super(problems.map(summarise).join("\n"));
    this.problems = problems;
  }
}

export function fail(code: string, message: string, place?: Place, suggestion?: string): never {
  throw new ProblemError([error(code, message, place, suggestion)]);
}

export function throwIfAny(problems: Problem[]): void {
  if (problems.length > 0) throw new ProblemError(problems);
}

/** Runs `action`, and changes each problem that it throws. */
export function amendProblems<T>(action: () => T, amend: (problem: Problem) => Problem): T {
  try {
    return action();
  } catch (thrown) {
    throw thrown instanceof ProblemError ? new ProblemError(thrown.problems.map(amend)) : thrown;
  }
}

export function describePlace({ file, sheet, line, column }: Place): string {
  const parts =
    sheet === undefined
      ? [file, line && `line ${line}`, column && `column ${column}`]
      : [file, `sheet ${sheet}`, line && `row ${line}`, column && `column ${lettersOf(column)}`];
  return parts.filter(Boolean).join(", ");
}

/** As a spreadsheet names a column. */
function lettersOf(column: number): string {
  if (column === 0) return "";
  return lettersOf(Math.floor((column - 1) / 26)) + String.fromCharCode(65 + ((column - 1) % 26));
}

function summarise(problem: Problem): string {
  const place = describePlace(problem);
  return place ? `${place}: ${problem.message}` : problem.message;
}

export function distinct(problems: Problem[]): Problem[] {
  return [...new Map(problems.map((problem) => [summarise(problem), problem])).values()];
}

/** The problems that were thrown, or else one that owns up to a fault. */
export function problemsIn(thrown: unknown): Problem[] {
  if (thrown instanceof ProblemError) return thrown.problems;
  const suggestion =
    "This is a fault in Panelfit. Please report it, with what you did and the files.";
  return [error("internal", messageOf(thrown), {}, suggestion)];
}

/** Runs `action`. If it throws problems, they are added to `problems` and there is no result. */
export function attempt<T>(problems: Problem[], action: () => T): T | undefined {
  try {
    return action();
  } catch (thrown) {
    if (!(thrown instanceof ProblemError)) throw thrown;
    problems.push(...thrown.problems);
    return undefined;
  }
}

export function messageOf(thrown: unknown): string {
  // The system's errors begin with a code, and name the call that failed.
  return thrown instanceof Error
    ? thrown.message.replace(
        /^E[A-Z]+: ([^,]+), \w+(?: '(.*)')?$/s,
        (_, cause: string, file?: string) => (file ? `${cause} (${file})` : cause),
      )
    : String(thrown);
}

/** For a part of a result that the rest can do without. If it fails, `omissions` gets a warning. */
export async function unlessItFails<T>(
  omissions: Problem[],
  part: string,
  action: Promise<T>,
): Promise<T | undefined> {
  try {
    return await action;
  } catch (thrown) {
    if (!(thrown instanceof ProblemError)) throw thrown;
    const [cause] = thrown.problems;
    omissions.push({
      ...cause,
      severity: "warning",
      message: `${part} left out. ${cause.message}`,
    });
    return undefined;
  }
}
