const MISSING = new Set(["", "na", "nan", "n/a", "#n/a", ".", "-"]);
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** In threes, or as in India in twos above the first three, with one separator throughout. */
const GROUPED = /^[+-]?[1-9](?:\d{0,2}([\s'’,.])\d{3}(?:\1\d{3})*|\d?(?:,\d\d)+,\d{3})(?!\d)/;

export function parseNumber(text: string): number | undefined {
  return NUMBER.test(text) && Number.isFinite(Number(text)) ? Number(text) : undefined;
}

/** A number as people write it, perhaps with thousands separators. */
export function parseWritten(text: string, decimal: "point" | "comma"): number | undefined {
  const [mark, other] = decimal === "point" ? [".", ","] : [",", "."];
  const plain = text.replace("−", "-");
  const grouped = GROUPED.exec(plain)?.[0];
  const whole = grouped && !grouped.includes(mark) ? grouped : "";
  const rest = plain.slice(whole.length);
  if (rest.includes(other)) return undefined;
  return parseNumber(whole.replace(/[^\d+-]/g, "") + rest.replace(mark, "."));
}

export function isNumeral(text: string): boolean {
  return (parseWritten(text, "point") ?? parseWritten(text, "comma")) !== undefined;
}

/** A sign that a count is withheld or provisional, such as `<5`, `..` or `12*`. It is not read as anything. */
export function isWithheld(cell: string): boolean {
  return /^([<>≤≥]=? ?\d+|[*:.–—]+|\d+[*†]+|\[[a-z]\])$/.test(cell);
}

export function isMissing(cell: string): boolean {
  return MISSING.has(cell.toLowerCase());
}

/** What is left of a name without the ways in which one person types it differently from another. */
export function bareName(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/^0+|\s|[.,;:*]+$/g, "");
}

export function isBlank(cell: string): boolean {
  return cell === "" || cell === "-";
}

/** Without stray or invisible spaces, the dots that indent a name, or the apostrophe that keeps text from being a formula. */
export function tidyCell(text: string): string {
  // Most cells are plain, and a line list has millions of different ones.
  if (/^\w[ -~]*$/.test(text) && !text.endsWith(" ")) return text;
  return text
    .replace(/[\u200B\u2060\uFEFF]/g, "")
    .trim()
    .replace(/^'(?=[=+@-])/, "")
    .replace(/^\.{3,}\s*(?=[\p{L}\p{N}].*\p{L})/u, "")
    .normalize();
}
