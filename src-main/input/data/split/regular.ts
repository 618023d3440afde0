/** A quick way through delimited text whose quotation marks, if any, enclose whole cells. */

const QUOTE = 0x22;
const NEWLINE = 0x0a;

/** The records that csv-parse would give, several times sooner. Other text is left to it. */
export function parseRegular(text: string, delimiter: string): string[][] | undefined {
  if (delimiter === '"') return undefined;
  const separator = delimiter.charCodeAt(0);
  const records: string[][] = [];
  let cells: string[] = [];
  for (let at = 0; at < text.length || cells.length > 0; at++) {
    const start = at;
    let code = text.charCodeAt(at);
    if (code === QUOTE) {
      let isDoubled = false;
      while ((at = text.indexOf('"', at + 1) + 1) > 0 && text.charCodeAt(at) === QUOTE) {
        isDoubled = true;
      }
      code = text.charCodeAt(at);
      if (at === 0 || (at < text.length && code !== separator && code !== NEWLINE)) {
        return undefined;
      }
      const cell = text.slice(start + 1, at - 1);
      cells.push(isDoubled ? cell.replaceAll('""', '"') : cell);
    } else {
      while (at < text.length && code !== separator && code !== NEWLINE) {
        if (code === QUOTE) return undefined;
        code = text.charCodeAt(++at);
      }
      cells.push(text.slice(start, at).trim());
    }
    if (code !== separator) {
      records.push(cells);
      cells = [];
    }
  }
  return records;
}
