/** An evaluation's size counts as given when it is written, whatever its value. */

import { readFileSync } from "node:fs";
import path from "node:path";
import { parse } from "smol-toml";
import { expect, test } from "vitest";
import { loadAnalysis } from "../../src-main/input/analysis/load.ts";
import { startApp } from "../support/app.ts";
import { panelfitJson } from "../support/command.ts";
import { folderWith } from "../support/files.ts";

const FILES = {
  "m.model": `parameters { mu: real = 0 }
    states { X: real }
    initial { X = 0 }
    step 1 { X ~ normal(mu, 1) }
    observe { y ~ normal(X, 0.5) }`,
  "d.csv": "time,y\n1,0.3\n2,-1\n3,1.2\n",
  "a.toml": `model = "m.model"
    [data]\nfile = "d.csv"
    [parameters]\nmu = { role = "shared", start = [-1, 1] }\n`,
};
const USUAL = { particles: 2000, replicates: 10 };

function analysisWith(toml = "", files = {}) {
  return path.join(folderWith({ ...FILES, "a.toml": FILES["a.toml"] + toml, ...files }), "a.toml");
}

test.each([
  ["", { automatic: true }],
  ["particles = 2000", {}],
  ["replicates = 10", {}],
])("`%s` under [evaluate] gives both sizes and %j", (keys, mark) => {
  const { settings } = loadAnalysis(analysisWith(`[evaluate]\n${keys}`)).analysis;
  expect(settings.evaluate).toEqual({ ...USUAL, at: [50], ...mark });
});

test("a fit and its profile keep sizes that equal the defaults", async () => {
  const file = analysisWith();
  const sizesOf = async (line) =>
    (await panelfitJson(path.dirname(file), ...line.split(" "))).settings.evaluate;
  expect((await sizesOf("fit a.toml")).particles).not.toBe(2000);
  expect(await sizesOf("fit a.toml --eval-particles 2000 --eval-replicates 10")).toMatchObject(
    USUAL,
  );
  expect(await sizesOf("profile a.panelfit --run 2 --parameter mu")).toMatchObject(USUAL);
});

test("`loglik` takes more particles only where no size was given", async () => {
  const isRaised = async (toml) => {
    const file = analysisWith(toml, { "d.csv": "time,y\n1,7\n2,-7\n3,7\n" });
    const { problems } = await panelfitJson(".", "loglik", file);
    return problems.some(({ code }) => code === "more-particles");
  };
  expect(await isRaised("")).toBe(true);
  expect(await isRaised("[evaluate]\nparticles = 2000\nreplicates = 10")).toBe(false);
});

test.each([{}, USUAL])(
  "the sizes %j are restored and exported as they were given",
  async (sizes) => {
    const file = analysisWith();
    const project = await startApp().imported(file);
    await project.edit((draft) => Object.assign(draft.evaluate, sizes));
    const run = await project.finish(await project.ask("startSearch"));
    expect((await project.ask("restoreRun", { run })).evaluate).toEqual({ ...sizes, at: [] });
    const exported = await project.ask("exportAnalysis", { folder: path.dirname(file) });
    expect(parse(readFileSync(exported, "utf8")).evaluate).toEqual({ ...sizes, at: [] });
  },
);
