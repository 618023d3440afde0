/** The manual's commands are run, its models and links checked, and its lists held to the code. */

import { cpSync, existsSync, globSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { marked } from "marked";
import { parse as parseToml } from "smol-toml";
import { expect, test } from "vitest";
import { loadAnalysis } from "../../src-main/input/analysis/load.ts";
import { analysisSchema } from "../../src-main/input/analysis/schema.ts";
import { DISTRIBUTIONS, FUNCTIONS } from "../../src-main/input/language/builtins.ts";
import { readModel } from "../../src-main/input/language/model.ts";
import { panelfit } from "../support/command.ts";
import { folderWith, readCsv, ROOT } from "../support/files.ts";

const read = (file) => readFileSync(path.join(ROOT, file), "utf8");
const PAGES = ["README.md", ...globSync("docs/*.md", { cwd: ROOT })];
const { scripts, version } = JSON.parse(read("package.json"));

function tokensOf(page, type) {
  const found = [];
  marked.walkTokens(marked.lexer(read(page)), (token) => token.type === type && found.push(token));
  return found;
}

/** A block that names a file after its language is saved as that file. Gives the folder. */
async function follow(page) {
  const folder = folderWith();
  cpSync(path.join(ROOT, "examples"), path.join(folder, "examples"), { recursive: true });
  for (const { lang, text } of tokensOf(page, "code")) {
    const [language, name] = lang.split(" ");
    expect(
      ["sh", "toml", "mermaid", "math"].includes(language) || name,
      `a block in ${page}`,
    ).toBeTruthy();
    if (name) writeFileSync(path.join(folder, name), text);
    if (name?.endsWith(".model")) readModel({ file: name, text });
    if (name?.endsWith(".toml")) loadAnalysis(path.join(folder, name));
    else if (language === "toml") analysisSchema.parse({ model: "any", ...parseToml(text) });
    if (language !== "sh") continue;
    for (const line of text.split("\n").map((each) => each.replace(/\s+#.*/, ""))) {
      // This test runs under `npm test`, and the tests of `npm start` and of Slurm are elsewhere.
      if (/^npm (start|test)$|cluster submit/.test(line)) continue;
      expect(line).toMatch(/^npx panelfit /);
      const { status, stderr } = await panelfit(folder, ...line.split(" ").slice(2));
      expect(status, `${line}\n${stderr}`).toBe(0);
    }
  }
  return folder;
}

test("the tutorial ends with an exported interval that holds the true value, and a forecast", async () => {
  const folder = await follow("docs/tutorial.md");
  const [{ lower, upper }] = readCsv(path.join(folder, "outbreak-results-1/intervals.csv"));
  expect([lower > 1.5, lower < 2.5, upper > 2.5, upper < 4]).not.toContain(false);
  const forecast = readCsv(path.join(folder, "outbreak-results-1/forecast.csv"));
  const totals = forecast.filter(({ unit, name }) => unit === "NA" && name === "cases");
  expect(totals.map(({ horizon }) => horizon)).toEqual([1, 2, 3, 4]);
  expect(Math.abs(totals.reduce((sum, { mean }) => sum + mean, 0) - 7)).toBeLessThan(2);
});

test.each(PAGES.filter((page) => !page.includes("tutorial") && read(page).includes("```")))(
  "what %s shows can be followed",
  follow,
);

test.each(PAGES)("the links and npm scripts in %s exist", (page) => {
  const anchorsOf = (file) =>
    tokensOf(file, "heading").map(({ text }) =>
      text
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const isBroken = ({ href }) => {
    const [name, anchor] = href.split("#");
    const file = name ? path.join(path.dirname(page), name) : page;
    return !existsSync(path.join(ROOT, file)) || (anchor && !anchorsOf(file).includes(anchor));
  };
  const links = [...tokensOf(page, "link"), ...tokensOf(page, "image")];
  expect(links.filter(({ href }) => !href.startsWith("https:")).filter(isBroken)).toEqual([]);
  const named = [...read(page).matchAll(/npm run ([\w:-]+)/g)].map(([, name]) => name);
  expect(Object.keys(scripts)).toEqual(expect.arrayContaining(named));
  if (page !== "README.md") expect(read("README.md")).toContain(`(${page.replace("\\", "/")})`);
});

test("every error code, function and distribution is in the manual", () => {
  const source = globSync("src-main/**/*.ts", { cwd: ROOT }).map(read).join("");
  const codes = [...source.matchAll(/\b(?:fail|error|warning|report)\(\s*"([a-z-]+)"/g)];
  const manual = PAGES.map(read).join("");
  expect(codes.length).toBeGreaterThan(100);
  expect(codes.map(([, code]) => code).filter((code) => !manual.includes(`\`${code}\``))).toEqual(
    [],
  );
  const isListed = (name) => new RegExp(`\`${name}[\`(]`).test(read("docs/model-language.md"));
  expect(
    [...FUNCTIONS.keys(), ...Object.keys(DISTRIBUTIONS)].filter((name) => !isListed(name)),
  ).toEqual([]);
});

test("the citation names this version", () => {
  expect(read("CITATION.cff")).toContain(`\nversion: ${version}\n`);
});
