import { expect, test } from "vitest";
import { panelfit, panelfitJson } from "../support/command.ts";
import { folderWith, ROOT, SIR } from "../support/files.ts";
import { createProgram } from "../../src-main/fronts/cli/main.ts";

const COMMON = ["--threads", "1", "--instruction-set", "portable"];

test("every command takes the common options", async () => {
  const leavesOf = (command) =>
    command.commands.length > 0 ? command.commands.flatMap(leavesOf) : [command];
  const commands = leavesOf(await createProgram());
  expect(commands.length).toBeGreaterThan(30);
  for (const command of commands) {
    expect(
      command.options.map(({ long }) => long),
      command.name(),
    ).toEqual(expect.arrayContaining(["--json", "--threads", "--instruction-set"]));
  }
});

test("they change nothing where they have no use, but a wrong value is still refused", async () => {
  const folder = folderWith();
  await panelfitJson(folder, "fit", SIR, "--starts", "1", "--queue");
  for (const args of [
    ["check", SIR],
    ["data", `${ROOT}/examples/sir/cases.csv`],
    ["runs", "sir.panelfit"],
    ["queue", "sir.panelfit"],
  ]) {
    expect(await panelfitJson(folder, ...args, ...COMMON)).toEqual(
      await panelfitJson(folder, ...args),
    );
  }
  for (const args of [
    ["runs", "sir.panelfit", "--threads", "0"],
    ["check", SIR, "--instruction-set", "mmx"],
  ]) {
    const { status, stderr } = await panelfit(folder, ...args);
    expect([status, stderr]).toEqual([2, expect.stringContaining(args[2])]);
  }
});
