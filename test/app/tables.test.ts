/** Which tables a project's file holds. */

import { statSync } from "node:fs";
import { expect, test } from "vitest";
import { withProject } from "../../src-main/project/open.ts";
import { startApp } from "../support/app.ts";
import { valueIn } from "../support/runs.ts";

const countFiles = ({ file }) => valueIn(file, "SELECT count(*) FROM files");

test("a table enters the file only with a draft that has it, whatever is saved meanwhile", async () => {
  const project = await startApp().example();
  const table = await project.store("census.csv", "people\n5000\n");
  await project.store("unused.csv", "name,age\nAda,36\n");
  expect(await countFiles(project)).toBe(2);

  await project.edit((draft) => (draft.title = "From another window"));
  await expect(
    project.ask("storeDraft", {
      draft: { ...(await project.ask("openDraft")).draft, tables: [table] },
      revision: 1,
    }),
  ).rejects.toThrow("another window");
  await project.edit((draft) => draft.tables.push(table));
  expect(await countFiles(project)).toBe(3);
  const stored = `SELECT CAST(bytes AS TEXT) FROM files WHERE digest = '${table.digest}'`;
  expect(await valueIn(project.file, stored)).toBe("people\n5000\n");
});

test("a forecast's future values serve after other edits, and its run does not need them again", async () => {
  const project = await startApp().example();
  const future = await project.store("future.csv", "pop\n90000\n");
  const run = await project.fit();
  const design = { run, future, horizon: 1, paths: 20, fixed: true };
  const forecast = await project.finish(await project.ask("startForecast", design));
  expect(await countFiles(project)).toBe(2);
  const again = await project.repeat(forecast, "same");
  expect(await valueIn(project.file, `SELECT status FROM runs WHERE id = ${again}`)).toBe(
    "finished",
  );
});

test("what an earlier version left unused goes at the next edit, and the file shrinks", async () => {
  const project = await startApp().example();
  await withProject(project.file, "write", (open) =>
    open.exec("INSERT INTO files VALUES ('unused', zeroblob(3000000))"),
  );
  await project.edit((draft) => (draft.title = "Edited"));
  expect(await countFiles(project)).toBe(2);
  expect(statSync(project.file).size).toBeLessThan(1_000_000);
  expect((await project.ask("review")).size).toEqual({ units: 4 });
});
