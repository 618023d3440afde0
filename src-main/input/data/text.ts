import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import { getBOMEncoding, legacyHookDecode, normalizeEncoding } from "@exodus/bytes/encoding.js";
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

/** Every other format that is read has zeros in it. */
export function isText(bytes: Uint8Array): boolean {
  return !bytes.includes(0) || getBOMEncoding(bytes) !== null;
}

/** All text is decoded here. `encoding` is for bytes that are not UTF-8, and have no byte-order mark. */
export function decode(bytes: Uint8Array, encoding?: string): Omit<TextFile, "file"> {
  const given = isUtf8(bytes) && !bytes.includes(0) ? "utf-8" : encoding;
  return {
    text: legacyHookDecode(bytes, given ?? "windows-1252"),
    isGuessed: !(given ?? getBOMEncoding(bytes)),
  };
}

export function readText(
  file: string,
  bytes: Uint8Array = readBytes(file, "textBytes"),
  encoding?: string,
): TextFile {
  const { text, isGuessed } = decode(bytes, encoding);
  if (text.includes("\0")) {
    const suggestion = "Save it as UTF-8 text; a table as CSV or xlsx.";
    fail("unreadable-file", "This is not a text file.", { file }, suggestion);
  }
  // DOS ends a file with Ctrl-Z.
  return { file, text: text.endsWith("\x1a") ? text.slice(0, -1) : text, isGuessed };
}

export function isEncoding(name: string): boolean {
  return normalizeEncoding(name) !== null;
}
