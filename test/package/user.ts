/** A user's shell, which has none of what npm puts in a script's environment. */

import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished } from "vitest";

const folders = process.env.PATH.split(path.delimiter).filter((at) => !at.includes("node_modules"));
const inherited = Object.entries(process.env).filter(
  ([name]) =>
    !/^(npm_(?!config_(registry|cafile|proxy|https_proxy)$)|INIT_CWD$|NODE$|NODE_ENV$)/.test(name),
);

export const withRust = { ...Object.fromEntries(inherited), PATH: folders.join(path.delimiter) };
export const withoutRust = {
  ...withRust,
  PATH: folders.filter((at) => !existsSync(path.join(at, "cargo"))).join(path.delimiter),
};

export async function run(cwd, env, command, ...args) {
  return (
    await promisify(execFile)(command, args, { cwd, env, maxBuffer: Infinity })
  ).stdout.trim();
}

/** With the system's Node and no Rust, it must fit an example, export figures, and serve the app. */
export async function expectWorking(folder) {
  const env = { ...withoutRust, PANELFIT_HOME: folder };
  await expect(run(folder, env, "cargo", "--version")).rejects.toThrow("ENOENT");
  const node = await run(folder, env, "node", "--version");
  expect(node).toMatch(new RegExp(`^v${process.env.PANELFIT_SYSTEM_NODE ?? "\\d+"}\\.`));

  const program = path.join(folder, "node_modules/.bin/panelfit");
  const panelfit = async (...args) =>
    JSON.parse(await run(folder, env, program, ...args, "--json"));
  const example = "node_modules/panelfit/examples/sir/sir.toml";
  const { best } = await panelfit(
    "fit",
    example,
    "--starts=2",
    "--iterations=20",
    "--particles=500",
  );
  // The maximum is -450.1, at 2.91, and a profile's 95% interval is 2.45 to 3.6.
  expect(best.loglik).toBeGreaterThan(-452);
  expect(best.shared.R0).toBeGreaterThan(2.45);
  expect(best.shared.R0).toBeLessThan(3.6);
  expect((await panelfit("export", "sir.panelfit", "1")).files).toContainEqual(
    expect.stringMatching(/\.png$/),
  );

  const server = spawn(program, ["serve", "--json"], { cwd: folder, env });
  const ended = once(server, "exit");
  onTestFinished(async () => void (server.kill(), await ended));
  const { url } = JSON.parse(await once(server.stdout, "data").then(String));
  const [, script] = /src="(.*?\.js)"/.exec(await (await fetch(url)).text());
  expect((await fetch(new URL(script, url))).headers.get("content-type")).toMatch(/javascript/);
  const opened = await fetch(new URL("api/openExample", url), {
    method: "POST",
    body: JSON.stringify({ name: "A small outbreak" }),
  });
  expect(existsSync(await opened.json())).toBe(true);
}
