/** The process that `apart.ts` starts. It takes a file's bytes, and writes its rows or its unpacked text. */

import path from "node:path";
import { buffer } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { fileTypeFromBuffer } from "file-type";
import { error, fail, messageOf, ProblemError } from "../../../common/problem.ts";
import type { Reading } from "../reading.ts";
import type { Row, Source } from "../table.ts";
import { isText } from "../text.ts";
import type { Outcome } from "./apart.ts";
import { isWorkbook, listZip, tableInArchive, unpackGzip } from "./archive.ts";
import { refuseKind, UNPACK } from "./refusals.ts";
import { isStata, splitStata } from "./stata/stata.ts";

type Opened = { source: Source } & (
  { rows: Iterable<Row> | AsyncIterable<Row> } | { text: Buffer }
);

/** Enough for a gzipped table in a zip. An archive can be made to hold itself. */
const MOST_WRAPPINGS = 2;

const { file, ...reading } = JSON.parse(process.argv[2]) as Reading & { file: string };

/** The libraries are slow to load, so only the one that is needed is. */
async function open(bytes: Buffer, wrappings = 0): Promise<Opened> {
  if (wrappings > MOST_WRAPPINGS) {
    fail("unreadable-file", "This is an archive of archives.", { file }, UNPACK);
  }
  const text = { source: { file, isEncodingGuessed: false }, text: bytes };
  if (isText(bytes)) return text;
  if (isStata(bytes)) return splitStata(file, bytes, reading);
  const { ext: kind = "" } = (await fileTypeFromBuffer(bytes)) ?? {};
  if (kind === "parquet") return (await import("./parquet/parquet.ts")).splitParquet(file, bytes);
  if (kind === "cfb") return (await import("./workbook.ts")).splitWorkbook(file, bytes, reading);
  if (kind === "gz") return open(unpackGzip(file, bytes), wrappings + 1);
  if (!/^(zip|xl[st][xm]|o[dt]s)$/.test(kind)) {
    for (const other of [kind, path.extname(file).slice(1)]) refuseKind(file, other);
    return text;
  }
  const entries = listZip(file, bytes);
  if (isWorkbook(entries)) {
    return (await import("./workbook.ts")).splitWorkbook(file, entries, reading);
  }
  const { name, unpack } = tableInArchive(file, entries);
  const opened = await open(unpack(), wrappings + 1);
  opened.source.entry = name;
  return opened;
}

async function* linesOf(rows: Iterable<Row> | AsyncIterable<Row>): AsyncGenerator<string> {
  let lines = "";
  for await (const { line, cells } of rows) {
    lines += `${JSON.stringify([line, cells])}\n`;
    if (lines.length < 1 << 16) continue;
    yield lines;
    lines = "";
  }
  yield lines;
}

async function* answer(): AsyncGenerator<string | Buffer> {
  let outcome: Outcome;
  try {
    const opened = await open(await buffer(process.stdin));
    yield* "text" in opened ? [opened.text] : linesOf(opened.rows);
    outcome = { source: opened.source, hasRows: "rows" in opened };
  } catch (thrown) {
    const message = `This file is damaged or cut short (${messageOf(thrown).slice(0, 100)}).`;
    const suggestion = "Download or copy it again, or save it again as xlsx or CSV.";
    const damaged = error("unreadable-file", message, { file }, suggestion);
    outcome = { problems: thrown instanceof ProblemError ? thrown.problems : [damaged] };
  }
  yield `\n${JSON.stringify(outcome)}`;
}

await pipeline(answer, process.stdout);
