import { homedir } from "node:os";
import path from "node:path";
import { expect, test } from "vitest";
import { startApp } from "../support/app.ts";

test.each(["2", "log(-1)", "pop / 100"])("the formula %s is no fraction", async (formula) => {
  const project = await startApp().example();
  await project.edit(({ parameters }) => (parameters.rho = { role: "formula", formula }));
  const { problems, size } = await project.ask("review");
  expect(problems.parameters).toMatchObject([
    { severity: "error", setting: ["parameters", "rho", "formula"] },
  ]);
  expect(size).toBeUndefined();
});

test("the sliders' simulations obey a formula", async () => {
  const project = await startApp().example();
  const simulate = (values) => project.ask("simulateDraft", { units: ["East"], values });
  const highest = async (values) =>
    Math.max(...(await simulate(values)).series[0].quantiles.at(-1));
  expect(await highest({})).toBeGreaterThan(10);
  await project.edit(({ parameters }) => (parameters.rho = { role: "formula", formula: "1e-12" }));
  // Only the stray reports are left, with a mean of 0.1.
  expect(await highest({})).toBeLessThan(3);
});

test("blank lines and comments leave a model the same", async () => {
  const project = await startApp().example();
  const run = await project.fit();
  await project.edit(
    ({ model }) => (model.text = `# Mine\n${model.text.replaceAll("\n", "\n\n")}`),
  );
  expect(await project.ask("history")).toMatchObject([{ edited: [] }]);
  await project.finish(await project.ask("refitRun", { run }));
  expect((await project.ask("history"))[0].status).toBe("finished");
});

test("what is typed in a dialog is taken, or refused in plain words", async () => {
  const app = startApp();
  expect((await app.call("listFolder", { path: "~" })).path).toBe(homedir());
  await expect(app.call("createProject", { path: app.home + path.sep })).rejects.toThrow(
    "needs a name",
  );
  const project = await app.example();
  await expect(
    project.ask("evaluateRun", { run: 1, particles: 1e12, replicates: 1 }),
  ).rejects.toThrow(/^The number of particles can be at most [\d,]+\./);
  await expect(
    project.ask("exportAnalysis", { folder: path.join(app.home, "no/such") }),
  ).rejects.toThrow(/written: no such file or directory \(/);
});
