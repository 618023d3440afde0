/**
 * Reads a file that is not plain text, in a process of its own. A few damaged bytes can make a
 * library claim all memory, or go round for ever, and then only that process is lost.
 */

import { spawnSync } from "node:child_process";
import path from "node:path";
import { fail, type Problem, ProblemError } from "../../../common/problem.ts";
import { failLimit, mostOf } from "../limits.ts";
import type { Reading } from "../reading.ts";
import type { Row, Source } from "../table.ts";

const READER = path.join(import.meta.dirname, `reader${path.extname(import.meta.filename)}`);
const [GIGABYTES, MINUTES] = [2, 5];

/** The last line that the reader writes. Before it comes the unpacked text, or a line of JSON to each row. */
export type Outcome = { source: Source; hasRows: boolean } | { problems: Problem[] };

export function readApart(
  file: string,
  bytes: Uint8Array,
  { sheet, encoding }: Reading,
): { source: Source; hasRows: boolean; content: Buffer; rows: Generator<Row, undefined> } {
  const { stdout, stderr, status, error } = spawnSync(
    process.execPath,
    [`--max-old-space-size=${1024 * GIGABYTES}`, READER, JSON.stringify({ file, sheet, encoding })],
    {
      input: bytes,
      env: { ...process.env, ELECTRON_RUN_AS_NODE: "1" },
      timeout: 60_000 * MINUTES,
      // JSON adds some bytes to each cell.
      maxBuffer: 2 * mostOf("unpackedTableBytes"),
      windowsHide: true,
    },
  );
  const { code } = (error ?? {}) as NodeJS.ErrnoException;
  if (code === "ENOBUFS") failLimit("unpackedTableBytes", { file });
  if (
    code === "ETIMEDOUT" ||
    (status !== 0 && /memory|invalid (array|size)/i.test(String(stderr)))
  ) {
    const message = `This is damaged, or too large: it cannot be read in ${GIGABYTES} GB of memory and ${MINUTES} minutes.`;
    fail("too-large", message, { file }, "Download it again, or save the table as CSV.");
  }
  if (status !== 0) throw error ?? new Error(`The reader of ${file} failed: ${String(stderr)}`);
  const end = stdout.lastIndexOf("\n");
  const outcome = JSON.parse(stdout.toString("utf8", end)) as Outcome;
  if ("problems" in outcome) throw new ProblemError(outcome.problems);
  const content = stdout.subarray(0, end);
  return { ...outcome, content, rows: rowsIn(content) };
}

function* rowsIn(lines: Buffer): Generator<Row, undefined> {
  for (let start = 0, end; (end = lines.indexOf(0x0a, start)) >= 0; start = end + 1) {
    const [line, cells] = JSON.parse(lines.toString("utf8", start, end)) as [number, string[]];
    yield { line, cells };
  }
}
