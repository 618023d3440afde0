/** `scripts/start.js`, in a stand-in checkout whose installer knows only a mirror on loopback. */

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, onTestFinished, test } from "vitest";
import { folderWith, ROOT } from "../support/files.ts";

const INSTEAD = ", so Panelfit is served to your browser instead.\n";
const SERVED = "served serve --open\n";

/** Makes the script's seconds twenty times as short. */
const FAST_CLOCK = `for (const name of ["setTimeout", "setInterval"]) {
  const real = globalThis[name];
  globalThis[name] = (run, delay) => real(run, delay / 20);
}`;

const program = (body: string) => `#!/usr/bin/env node\n${body}`;
const REPORTS = `console.log("desktop", ...process.argv.slice(2), process.env.ELECTRON_RUN_AS_NODE)`;

async function checkout(mirror: RequestListener = (_, response) => response.writeHead(404).end()) {
  const root = fs.realpathSync(folderWith({ "package.json": '{ "type": "module" }' }));
  const write = (name: string, text: string | Buffer) => {
    const file = path.join(root, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, text, { mode: 0o755 });
    return file;
  };
  const installer = ["install.js", "package.json", "checksums.json"];
  for (const name of ["scripts/start.js", ...installer.map((f) => `node_modules/electron/${f}`)]) {
    write(name, fs.readFileSync(path.join(ROOT, name)));
  }
  fs.symlinkSync(
    path.join(ROOT, "node_modules/@electron"),
    path.join(root, "node_modules/@electron"),
  );
  write("bin/panelfit.js", `console.log("served", ...process.argv.slice(2));`);
  const temporary = path.join(root, "tmp");
  fs.mkdirSync(temporary);

  const requests: unknown[] = [];
  const server = createServer(mirror).on("request", ({ url }) => requests.push(url));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());

  function start({ args = [] as string[], env = {}, isFast = false } = {}) {
    const flags = isFast ? ["--import", pathToFileURL(write("clock.js", FAST_CLOCK)).href] : [];
    const child = spawn(process.execPath, [...flags, "scripts/start.js", ...args], {
      cwd: root,
      // Nothing is inherited, since npm's settings could name another mirror.
      env: {
        PATH: path.dirname(process.execPath),
        HOME: root,
        TMPDIR: temporary,
        DISPLAY: "stand-in",
        ELECTRON_MIRROR: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
        ...env,
      },
    });
    const output = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"] as const) {
      child[name].setEncoding("utf8").on("data", (text: string) => (output[name] += text));
    }
    return { child, ended: once(child, "close").then(([status]) => ({ status, ...output })) };
  }

  const fake = (body: string) => ({
    ELECTRON_OVERRIDE_DIST_PATH: path.dirname(write("fake/electron", program(body))),
  });
  return { root, temporary, requests, write, start, fake };
}

describe.skipIf(process.platform === "win32")("with stand-ins that need a #! line", () => {
  test("it opens Electron on a file, which is relative to where npm was run", async () => {
    const { root, start, fake } = await checkout();
    const env = { ...fake(REPORTS), INIT_CWD: "/study", ELECTRON_RUN_AS_NODE: "1" };
    expect(await start({ args: ["a b.toml"], env }).ended).toEqual({
      status: 0,
      stdout: `desktop ${root} /study/a b.toml undefined\n`,
      stderr: "",
    });
  });

  test("it refuses what is not a project or an analysis", async () => {
    const { start } = await checkout();
    const { status, stderr } = await start({ args: ["cases.csv"] }).ended;
    expect([status, stderr]).toEqual([2, expect.stringMatching(/^Usage: .*\n$/)]);
  });

  test.skipIf(process.platform === "darwin")("with no display, it downloads nothing", async () => {
    const { root, requests, start } = await checkout();
    expect(await start({ args: ["a.panelfit"], env: { DISPLAY: "" } }).ended).toEqual({
      status: 0,
      stdout: `served serve --open ${root}/a.panelfit\n`,
      stderr: `There is no display for the desktop window${INSTEAD}`,
    });
    expect(requests).toEqual([]);
  });

  test.each([
    [
      "electron: error while loading shared libraries: libnss3.so: no",
      "it needs the library libnss3.so",
    ],
    ["ERROR: Missing X server or $DISPLAY\nExiting.", "there is no display"],
    ["Something\nunheard of", "unheard of"],
    ["", "exit status 137"],
  ])("if Electron dies at once saying %j, it serves", async (complaint, reason) => {
    const { start, fake } = await checkout();
    const env = fake(
      `process.stderr.write(${JSON.stringify(complaint)}, () => process.kill(process.pid, "SIGKILL"))`,
    );
    expect(await start({ env }).ended).toEqual({
      status: 0,
      stdout: SERVED,
      stderr: `Electron could not start (${reason})${INSTEAD}`,
    });
  });

  test.runIf(process.platform === "linux")(
    "if its sandbox is refused, it serves, and gives a command that allows it",
    async () => {
      const { root, start, write } = await checkout();
      const complaint = "FATAL: The SUID sandbox helper binary was found";
      const binary = write("it's here/electron", program(`throw new Error("${complaint}")`));
      const env = { ELECTRON_OVERRIDE_DIST_PATH: path.dirname(binary) };
      const { stdout, stderr } = await start({ env }).ended;
      expect(stdout).toBe(SERVED);
      expect(stderr).toContain(`(this system does not allow its sandbox)${INSTEAD}`);
      const command = stderr.trim().split("\n").at(-1);
      const helper = `${root}/it's here/chrome-sandbox`;
      expect(String(execFileSync("sh", ["-c", `sudo() { printf '%s|' "$@"; }; ${command}`]))).toBe(
        `chown|root|${helper}|chmod|4755|${helper}|`,
      );
    },
  );

  test("if the binary cannot be run, it serves", async () => {
    const { root, start } = await checkout();
    const { stdout, stderr } = await start({ env: { ELECTRON_OVERRIDE_DIST_PATH: root } }).ended;
    expect(stdout).toBe(SERVED);
    expect(stderr).toMatch(/^Electron could not start \(.*ENOENT\), so .*\n$/);
  });

  test("a later crash is reported as it is", async () => {
    const { start, fake } = await checkout();
    const env = fake(`console.error("Oh."); setTimeout(() => process.exit(3), 1200)`);
    const { ended } = start({ env, isFast: true });
    expect(await ended).toEqual({ status: 3, stdout: "", stderr: "Oh.\n" });
  });

  test.each(["Electron", "the server"])("a signal ends %s, and starts nothing", async (name) => {
    const { start, fake, write } = await checkout();
    const waits = `console.log("up"); setTimeout(() => {}, 60_000)`;
    write("bin/panelfit.js", waits);
    const { child, ended } = start({ env: fake(name === "Electron" ? waits : "process.exit(1)") });
    await once(child.stdout, "data");
    child.kill("SIGTERM");
    expect(await ended).toMatchObject({ status: 143, stdout: "up\n" });
  });

  test("a refused download costs one line, which gives the reason", async () => {
    const { requests, start } = await checkout();
    expect(await start().ended).toEqual({
      status: 0,
      stdout: SERVED,
      stderr: expect.stringMatching(/^Electron could not be downloaded \(.*404.*\), so .*\n$/),
    });
    expect(requests).toEqual([expect.stringMatching(/electron-v.*\.zip$/)]);
  });

  test("a download that hangs is given up, and leaves nothing behind", async () => {
    const { temporary, start } = await checkout(() => undefined);
    expect(await start({ isFast: true }).ended).toEqual({
      status: 0,
      stdout: SERVED,
      stderr: `Electron's download stalled${INSTEAD}`,
    });
    expect(fs.readdirSync(temporary)).toEqual([]);
  });

  test("a slow download is waited for, and is made once", async () => {
    const { root, start, write } = await checkout();
    const binary = write("staged/electron", program(REPORTS));
    write(
      "node_modules/electron/install.js",
      `const fs = require("fs");
      const grow = setInterval(() => fs.appendFileSync(require("os").tmpdir() + "/zip", "x"), 50);
      setTimeout(() => {
        clearInterval(grow);
        fs.renameSync(${JSON.stringify(path.dirname(binary))}, __dirname + "/dist");
        fs.writeFileSync(__dirname + "/path.txt", "electron");
      }, 1800);`,
    );
    const opened = { status: 0, stdout: `desktop ${root} undefined\n` };
    const notice = "Downloading Electron, this once…\n";
    expect(await start({ isFast: true }).ended).toEqual({ ...opened, stderr: notice });
    expect(await start().ended).toEqual({ ...opened, stderr: "" });
  });
});
