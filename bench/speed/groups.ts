/** How long a model with a full contact matrix takes to read and compile, and to refuse when it is too large. */

import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { loadAnalysis } from "../../src-main/input/analysis/load.ts";
import { bindSwarm } from "../../src-main/methods/parameters/bind.ts";
import { layoutOf } from "../../src-main/methods/parameters/layout.ts";
import { readModel } from "../../src-main/input/language/model.ts";
import { attempt, type Problem } from "../../src-main/common/problem.ts";

const TARGET_SECONDS = 2;
const MEMBERS = 100;

const example = (file: string): string =>
  readFileSync(new URL(`../../examples/ages/${file}`, import.meta.url), "utf8");
const modelOf = (members: number): string =>
  example("ages.model")
    .replace(/age: child.*/, `age: 1..${members}`)
    .replace("0.1, 0.2, 0.5", "0.2");

function timed(what: string, action: () => unknown): number {
  const began = performance.now();
  action();
  const seconds = (performance.now() - began) / 1000;
  console.log(`${what}: ${seconds.toFixed(3)} s`);
  return seconds;
}

const ages = Array.from({ length: MEMBERS }, (_, index) => index + 1);
const files = {
  "ages.toml": example("ages.toml"),
  "ages.model": modelOf(MEMBERS),
  "towns.csv": ["age,pop", ...ages.map((age) => `${age},${1000 + age}`)].join("\n"),
  "contacts.csv": ages.map((a) => ages.map((b) => 1 / (1 + a + b / 7)).join()).join("\n"),
  "cases.csv": [
    "date,age,cases",
    ...["2024-01-07", "2024-01-14"].flatMap((date) => ages.map((age) => `${date},${age},1`)),
  ].join("\n"),
};
const folder = mkdtempSync(path.join(tmpdir(), "panelfit-"));
try {
  for (const [name, text] of Object.entries(files)) writeFileSync(path.join(folder, name), text);
  const seconds = timed(`${MEMBERS} members, from the files to the search's program`, () => {
    const { analysis } = loadAnalysis(path.join(folder, "ages.toml"));
    bindSwarm(analysis, layoutOf(analysis));
  });
  timed("16 members, to read the model as the editor does at each key", () =>
    readModel({ file: "m", text: modelOf(16) }),
  );
  const problems: Problem[] = [];
  const refusals = [169, 1000].map((members) =>
    timed(`${members} members, to read the model or refuse it`, () =>
      attempt(problems, () => readModel({ file: "m", text: modelOf(members) })),
    ),
  );
  console.log(problems.map(({ message }) => message).join("\n"));
  if (Math.max(seconds, ...refusals) > TARGET_SECONDS || problems.length === 0) {
    process.exitCode = 1;
  }
} finally {
  rmSync(folder, { recursive: true });
}
