/** What users stored with a release opens whole. The README lists the runs. */

import { cpSync, existsSync, globSync, rmSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { startApp } from "../support/app.ts";
import { panelfitJson } from "../support/command.ts";
import { copyOfStored, readStored, STORED } from "../support/stored.ts";
import { storedPart } from "./stored-part.ts";

function open(format) {
  const file = copyOfStored(`runs-${format}`);
  const folder = path.dirname(file);
  const run = (command, ...rest) => panelfitJson(folder, command, file, ...rest.map(String));
  return { file, folder, run };
}

describe.each([2, 4])("the runs of format %i", (format) => {
  const expected = readStored(`runs-${format}.json`);
  const runs = Object.entries(expected).map(([id, run]) => ({ id, ...run }));
  const finished = runs.filter(({ status }) => status === "finished");

  test("are all listed", async () => {
    const listed = (await open(format).run("runs")).runs.map(({ id }) => String(id));
    expect(new Set(listed)).toEqual(new Set(Object.keys(expected)));
  });

  test.for(runs)("no. $id, a $kind, reports what it reported", async ({ id }) => {
    expect(storedPart(await open(format).run("runs", id))).toEqual(expected[id]);
  });

  test.for(finished)("no. $id, a $kind, is exported and run again", async ({ id, kind }) => {
    const { folder, run } = open(format);
    const [before, { files }] = [await run("runs", id), await run("export", id, "--folder", "out")];
    expect(files).toContain("report.html");
    expect(files.filter((name) => !existsSync(path.join(folder, "out", name)))).toEqual([]);

    const again = await run("rerun", id);
    expect(again).toMatchObject({ kind, status: "finished" });
    if (before.loglik !== null) expect(again.loglik).toBeGreaterThan(before.loglik - 5);
    for (const rows of ["forecast", "states", "trials"]) {
      expect(again[rows]?.length).toBe(before[rows]?.length);
    }
  });

  test("can each be shown in the app, whose draft has their model and data", async () => {
    const { ask } = startApp().open(open(format).file);
    expect((await ask("openDraft")).draft).toMatchObject(readStored(`runs-${format}-draft.json`));
    const history = await ask("history");
    expect(history).toHaveLength(runs.length);
    expect(history.at(-1)).toMatchObject({ id: 1, edited: [] });
    for (const { id, seed } of runs) {
      expect(await ask("describeRun", { run: Number(id) })).toMatchObject({ settings: { seed } });
    }
  });
});

/** Each least height is a few log units below the top, and above where nearly any start begins. */
test.for([
  [2, 7, -55],
  [4, 21, -161.3],
  [4, 22, -161.3],
  [4, 23, -163],
])("format %i's paused fit %i resumes to above %d", async ([format, id, least]) => {
  const { status, loglik } = await open(format).run("resume", id);
  expect(status).toBe("finished");
  expect(loglik).toBeGreaterThan(least);
});

test.for([24, 25])("paused profile %i resumes to an interval about the estimate", async (id) => {
  const { run } = open(4);
  const { status, parameter, lower, upper, loglik } = await run("resume", id);
  const { best } = await run("runs", 1);
  expect(status).toBe("finished");
  expect(Math.abs(loglik - best.loglik)).toBeLessThan(2);
  expect(lower).toBeLessThan(best.shared[parameter]);
  expect(upper).toBeGreaterThan(best.shared[parameter]);
});

describe("a cluster's folder", () => {
  async function collect(lost) {
    const { file, folder, run } = open(2);
    const cluster = path.join(folder, "cluster");
    cpSync(path.join(STORED, "cluster"), cluster, { recursive: true });
    for (const name of globSync(lost, { cwd: cluster })) rmSync(path.join(cluster, name));
    const report = await panelfitJson(folder, "cluster", "collect", cluster, "--project", file);
    return { report, run };
  }

  test("gives up the results that it holds", async () => {
    const { report } = await collect([]);
    expect(report).toMatchObject({ run: 8, status: "finished", loglik: -56.766416758411694 });
  });

  test("that was left half done is finished here", async () => {
    const { run } = await collect("results/[3-5]-*");
    const { status, loglik } = await run("resume", 8);
    expect(status).toBe("finished");
    expect(loglik).toBeGreaterThan(-60);
  });
});
