import { readFileSync, statSync } from "node:fs";
import { fail, messageOf, ProblemError } from "../../common/problem.ts";
import { checkLimit, type Limit } from "./limits.ts";

const REASONS = new Map([
  ["ENOENT", "There is no such file."],
  ["EISDIR", "This is a folder, not a file."],
  ["EACCES", "You do not have permission to read this file."],
]);

export interface TextFile {
  file: string;
  text: string;
  /** It was not Unicode, and has been read as Windows-1252. */
  isGuessed: boolean;
}

export function readBytes(file: string, limit: Limit = "tableBytes"): Buffer {
  try {
    checkLimit(limit, statSync(file).size, { file });
    return readFileSync(file);
  } catch (thrown) {
    if (thrown instanceof ProblemError) throw thrown;
    const reason = REASONS.get((thrown as NodeJS.ErrnoException).code ?? "");
    fail("unreadable-file", reason ?? `This file cannot be read: ${messageOf(thrown)}`, { file });
  }
}

/** Every text file that Panelfit reads is decoded here. `encoding` is for one that is not Unicode. */
export function readText(
  file: string,
  bytes: Uint8Array = readBytes(file, "textBytes"),
  encoding?: string,
): TextFile {
  const unicode = decodeUnicode(bytes);
  if (unicode === undefined && !encoding) refuseMixed(file, bytes);
  const text = unicode ?? new TextDecoder(encoding ?? "windows-1252").decode(bytes);
  if (text.includes("\0")) {
    fail(
      "unreadable-file",
      "This is not a text file.",
      { file },
      "Save it as UTF-8 text; a table as CSV or xlsx.",
    );
  }
  // DOS ends a file with Ctrl-Z.
  return {
    file,
    text: text.endsWith("\x1a") ? text.slice(0, -1) : text,
    isGuessed: !(unicode ?? encoding),
  };
}

/** One stray byte must not turn every accent of a UTF-8 file into two other letters. */
function refuseMixed(file: string, bytes: Uint8Array): void {
  const text = new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes.subarray(0, 1 << 24));
  const [sound, stray] = [/[^\p{ASCII}\uFFFD]/gu, /\uFFFD/g].map(
    (kind) => text.match(kind)?.length ?? 0,
  );
  if (stray === 0 || text.includes("\0") || (sound < 2 * stray && !text.startsWith("\uFEFF"))) {
    return;
  }
  const line = text.slice(0, text.indexOf("\uFFFD")).split(/\r\n?|\n/).length;
  fail(
    "unreadable-file",
    "This file is UTF-8, but this line is not.",
    { file, line },
    "Type its accented letters again.",
  );
}

export function isEncoding(name: string): boolean {
  try {
    return Boolean(new TextDecoder(name));
  } catch {
    return false;
  }
}

function decodeUnicode(bytes: Uint8Array): string | undefined {
  // With no byte-order mark, UTF-16 shows by the zero in each ASCII character.
  const isZeroed = (half: number): boolean =>
    [0, 2].every((at) => bytes[at + half] === 0 && bytes[at + 1 - half] > 0);
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || isZeroed(1)) {
    return new TextDecoder("utf-16le").decode(bytes);
  }
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || isZeroed(0)) {
    return new TextDecoder("utf-16be").decode(bytes);
  }
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}
