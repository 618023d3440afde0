/** `for` and `if`, which may hold statements, flows or derived values. */

import type { Cursor } from "./cursor.ts";
import { translateOpening } from "./foreign.ts";
import { isAtBinder, parseBinders, parseCondition } from "./parse-expression.ts";
import type { For, If } from "./written.ts";

/** Undefined if no loop begins here. A variable may be named `for`. */
export function parseFor<Item>(cursor: Cursor, item: () => Item): For<Item> | undefined {
  if (!cursor.isAt("for")) return undefined;
  const isForeign =
    cursor.isAt("(", 1) || (cursor.peek(1).kind === "name" && !isAtBinder(cursor, 1));
  if (!isForeign && !isAtBinder(cursor, 1)) return undefined;
  cursor.next();
  if (isForeign) cursor.unexpected("`a in …`", translateOpening("for") ?? "");
  return { kind: "for", binders: parseBinders(cursor), body: cursor.block(item) };
}

/** After the word `if`. */
export function parseIf<Item>(cursor: Cursor, item: () => Item): If<Item> {
  const condition = parseCondition(cursor);
  const yes = cursor.block(item);
  if (!cursor.acceptAfterLineBreak("else")) return { kind: "if", condition, yes, no: [] };
  return {
    kind: "if",
    condition,
    yes,
    no: cursor.isAt("if") ? [cursor.nested(item)] : cursor.block(item),
  };
}
