import { fail } from "../../common/problem.ts";
import { Cursor } from "./cursor.ts";
import { translateOpening } from "./foreign.ts";
import {
  parseCovariates,
  parseDerived,
  parseFunction,
  parseGroup,
  parseParameters,
  parseStates,
  parseWord,
} from "./parse-declaration.ts";
import { parseExpression } from "./parse-expression.ts";
import { parseStatements } from "./parse-statement.ts";
import type { Written, WrittenModel } from "./written.ts";

export const BLOCKS = [
  ...(["groups", "parameters", "covariates", "states", "function"] as const),
  ...(["initial", "step", "observe", "derived"] as const),
];

/** Throws the first syntax error. */
export function parseModel(text: string): WrittenModel {
  const cursor = new Cursor(text);
  const model: WrittenModel = {
    ...{ groups: [], parameters: [], covariates: [], states: [], functions: [] },
    ...{ initial: [], observe: [], derived: [] },
  };
  const seen = new Set<string>();
  while (cursor.peek().kind !== "end") {
    const { text: word, span } = cursor.peek();
    const foreign = translateOpening(word);
    const isBlock =
      BLOCKS.some((block) => block === word) && (word === "step" || !cursor.isAt("(", 1));
    if (foreign && !isBlock) cursor.unexpected("a block", foreign);
    const block = parseWord(cursor, "a block", BLOCKS);
    if (seen.has(block) && block !== "function") {
      fail("duplicate-block", `There is already a \`${block}\` block.`, span, "Join the two.");
    }
    seen.add(block);
    parseBlock(cursor, block, model);
    cursor.skipLineBreak();
  }
  return model;
}

function parseBlock(cursor: Cursor, block: (typeof BLOCKS)[number], model: WrittenModel): void {
  switch (block) {
    case "groups":
      model.groups = cursor.block(() => parseGroup(cursor));
      break;
    case "parameters":
      model.parameters = cursor.block(() => parseParameters(cursor));
      break;
    case "covariates":
      model.covariates = cursor.block(() => parseCovariates(cursor));
      break;
    case "states":
      model.states = cursor.block(() => parseStates(cursor));
      break;
    case "function":
      model.functions.push(parseFunction(cursor));
      break;
    case "derived":
      model.derived = cursor.block(() => parseDerived(cursor));
      break;
    case "step":
      if (cursor.isAt("{")) {
        cursor.unexpected("the step's length", "Write `step 1 {`, in the data's unit of time.");
      }
      model.step = { length: parseExpression(cursor), body: parseStatements(cursor, false) };
      break;
    default:
      model[block] = parseStatements(cursor, block === "observe");
  }
}

/** An expression on its own, as in an analysis's formula. */
export function parseFormula(text: string): Written {
  const cursor = new Cursor(text);
  const formula = parseExpression(cursor);
  cursor.skipLineBreak();
  if (cursor.peek().kind !== "end") {
    cursor.unexpected("the end of the formula", "Put an operator between values.");
  }
  return formula;
}
