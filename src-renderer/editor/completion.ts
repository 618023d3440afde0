import {
  type Completion,
  type CompletionContext,
  type CompletionResult,
  snippetCompletion,
} from "@codemirror/autocomplete";
import {
  BUILTIN_VALUES,
  DISTRIBUTIONS,
  FUNCTIONS,
  LATER_FUNCTIONS,
  MULTINOMIAL,
} from "../../src-main/input/language/builtins.ts";
import { spellMember, stemOf } from "../../src-main/input/language/groups.ts";
import type { Model } from "../../src-main/input/language/model.ts";
import { BLOCKS } from "../../src-main/input/language/parse.ts";
import type { Meaning } from "../../src-main/input/language/unroll/scope.ts";
import { NAME, TYPES, WORDS } from "./language.ts";

function callOf(label: string, args: string[]): Completion {
  const fields = args.map((name) => `\${${name}}`).join(", ");
  return snippetCompletion(`${label}(${fields})`, { label, detail: `(${args.join(", ")})` });
}

const CALLS = {
  distributions: [
    ...Object.entries(DISTRIBUTIONS).map(([name, { parameters }]) =>
      callOf(name, Object.keys(parameters)),
    ),
    callOf(MULTINOMIAL.name, MULTINOMIAL.parameters),
  ],
  functions: [...FUNCTIONS, ...LATER_FUNCTIONS].map(([name, args]) =>
    callOf(
      name,
      args.filter((arg) => !arg.startsWith("[")),
    ),
  ),
};

const NEW_BLOCKS = BLOCKS.map((label) =>
  snippetCompletion(
    label === "function"
      ? "function ${name}(${x}) = ${}"
      : `${label}${label === "step" ? " ${1}" : ""} {\n\t\${}\n}`,
    { label },
  ),
);

/** `model` is the last that had no errors, since a line that is being typed always has. */
export function complete(
  context: CompletionContext,
  model: Model | undefined,
): CompletionResult | null {
  const word = context.matchBefore(new RegExp(`${NAME.source}$`, "u"));
  const from = word?.from ?? context.pos;
  const above = context.state.sliceDoc(0, from);
  const line = above.slice(above.lastIndexOf("\n") + 1);
  const isAfterTilde = /~\s*$/.test(line);
  if (
    /#|"/.test(line.replace(/"[^"]*"/g, "")) ||
    (!word && !context.explicit && !isAfterTilde && !line.endsWith("["))
  ) {
    return null;
  }
  const options = isAfterTilde
    ? CALLS.distributions
    : optionsIn(above.replace(/"[^"\n]*"|#.*/g, ""), line, model);
  return { from, options };
}

function optionsIn(code: string, line: string, model: Model | undefined): Completion[] {
  if (code.split("{").length <= code.split("}").length && !/^\s*function\b.*=/.test(line)) {
    return NEW_BLOCKS;
  }
  const blocks = [
    ...code.matchAll(new RegExp(String.raw`^\s*(${BLOCKS.join("|")})\b[^\n]*\{`, "gm")),
  ];
  const block = blocks.at(-1);
  const plain = (names: string[], detail?: string): Completion[] =>
    names.map((label) => ({ label, detail }));
  const { groups = [], names = new Map<string, Meaning>() } = model?.vocabulary ?? {};
  const ofGroups = plain(
    groups.map(({ name }) => name),
    "group",
  );
  const opened = new RegExp(String.raw`(${NAME.source})\[([^[\]]*)$`, "u").exec(line);
  // A new name is being made up, so only its groups and what follows its colon can be offered.
  if (
    ["groups", "parameters", "covariates", "states"].includes(block?.[1] ?? "") &&
    !/^\s*function\b/.test(line)
  ) {
    return opened ? ofGroups : block?.[1] !== "groups" && /:[^=]*$/.test(line) ? plain(TYPES) : [];
  }
  const bound = Array.from(
    code
      .slice(block?.index)
      .matchAll(new RegExp(String.raw`(${NAME.source})\s+in\s+(?!\d+\s+stage)`, "gu")),
    (match) => match[1],
  );
  const variables = plain([...new Set(bound)], "member").map((option) => ({ ...option, boost: 2 }));
  if (opened) {
    const array = names.get(opened[1]);
    const own =
      array?.kind === "array"
        ? array.groups.slice(opened[2].split(",").length - 1).slice(0, 1)
        : groups;
    return [
      ...variables,
      ...own.flatMap(({ name, members }) => [
        ...plain([name], "group"),
        ...plain(members.map(spellMember), name),
      ]),
    ];
  }
  if (/\bin\s+$/.test(line)) return ofGroups;
  const stems = (all: { name: string; label?: string }[] = [], kind: string): Completion[] =>
    Array.from(
      new Map(all.map(({ name, label }) => [stemOf(name), label ?? kind])),
      ([label, detail]) => ({ label, detail }),
    );
  if (/\blet\s+$/.test(line)) return [];
  const declared = new RegExp(
    String.raw`\blet\s+(${NAME.source})|^\s*(${NAME.source})(?:\[.*?\])?:`,
    "gmu",
  );
  const locals = [...code.slice(block?.index).matchAll(declared)].map(
    (match) => match[1] || match[2],
  );
  return [
    ...stems(model?.parameters, "parameter").map((option) => ({ ...option, boost: 1 })),
    ...stems(model?.states, "state"),
    ...stems(
      model?.covariates.map((name) => ({ name })),
      "covariate",
    ),
    ...stems(model?.derived, "derived"),
    ...[...names].flatMap(([name, meaning]) =>
      meaning.kind === "function"
        ? callOf(
            name,
            meaning.parameters.map((one) => one.name),
          )
        : [],
    ),
    ...variables,
    ...plain(locals, "local"),
    ...plain([...WORDS, ...BUILTIN_VALUES]),
    ...CALLS.functions,
  ];
}
