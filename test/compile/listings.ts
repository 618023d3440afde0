import { compile } from "../../src-main/engine/compile/compile.ts";
import { listProgram } from "../../src-main/engine/compile/listing.ts";
import { readModel } from "../../src-main/input/language/model.ts";

const DECLARATIONS =
  "parameters { one, k, p: real = 1 } covariates { z } states { x, y: real \n A, B: count }";

/** `one` is fixed at 1 and `k` at 7, and particles carry `p`. */
const BINDINGS = new Map([
  ["one", { kind: "constant", value: 1 }],
  ["k", { kind: "constant", value: 7 }],
  ["p", { kind: "swarm", column: 0, domain: "real" }],
]);

/** The listing of some blocks, which come first so that their lines count from 1. */
export function listing(blocks, form = "plain") {
  const model = readModel({ file: "m", text: `${blocks}\n${DECLARATIONS}` });
  const plan = { model, bindings: BINDINGS, covariates: ["z"], shared: 1 };
  return listProgram(plan, compile(plan, form));
}

/** Those sections of it, without the comments on their names or the padding before the others. */
function sections(names, blocks, form) {
  return listing(blocks, form)
    .split("\n\n")
    .filter((section) => names.includes(section.split(":")[0]))
    .map((section) => section.replace(/ +#.*/, "").replace(/ +#/g, "  #"))
    .join("\n");
}

export const step = (body, form) =>
  sections(["interval", "step"], `step 1 { ${body} }\nobserve { seen ~ normal(x, 1) }`, form);

export const observe = (body) => sections(["weigh", "emit"], `observe { ${body} }`);
