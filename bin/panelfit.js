#!/usr/bin/env node
// Runs on Node 12.20 or later, and moves to the one that Panelfit brings along before loading anything that
// needs it: SQLite's addon crashes an older Node without a word.

import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import Module, { createRequire } from "node:module";
import { constants } from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

/** Earlier releases of 24 cannot remove a file on Windows if its path is not ASCII. */
const OLDEST_NODE = "24.13.1";
/** @type {NodeJS.Signals[]} */
const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"];
const MAIN = new URL("../dist/fronts/cli/main.js", import.meta.url);

/**
 * @param {string} message
 * @returns {never}
 */
function refuse(message) {
  console.error(message);
  process.exit(1);
}

/** @returns {string} */
function findBundledNode() {
  const require = createRequire(import.meta.url);
  try {
    const manifest = require.resolve("node/package.json");
    const node = path.join(
      path.dirname(manifest),
      "bin",
      process.platform === "win32" ? "node.exe" : "node",
    );
    if (existsSync(node)) return node;
  } catch {
    // Not installed, which the message below covers.
  }
  return refuse(
    `Panelfit needs Node ${OLDEST_NODE} or later, this is ${process.versions.node}, and npm has not fetched Panelfit's own. Install it from https://nodejs.org, or run \`npm ci\` to try again.`,
  );
}

function relaunch() {
  const child = spawn(
    findBundledNode(),
    [fileURLToPath(import.meta.url), ...process.argv.slice(2)],
    {
      stdio: ["inherit", "inherit", "inherit", "ipc"],
    },
  );
  // By message, since on Windows sending a signal ends a process before it can save.
  for (const signal of STOP_SIGNALS) process.on(signal, () => child.send(signal, () => undefined));
  child.on("error", (error) =>
    refuse(`Panelfit's own Node could not be started: ${error.message}`),
  );
  child.on("exit", (code, signal) => process.exit(signal ? 128 + constants.signals[signal] : code));
}

/** @param {NodeJS.Signals} signal */
function obey(signal) {
  if (!process.emit(signal, signal)) process.exit(128 + constants.signals[signal]);
}

if (process.versions.node.localeCompare(OLDEST_NODE, "en", { numeric: true }) < 0) {
  relaunch();
} else {
  if (!existsSync(MAIN)) refuse("Panelfit has not been built. Run `npm run build`.");
  // The channel closes if the launcher is killed outright, and the work must not outlive it.
  process.once("disconnect", () => obey("SIGTERM"));
  process.on("message", (sent) => STOP_SIGNALS.filter((signal) => signal === sent).forEach(obey));
  if (process.channel) process.channel.unref();
  Module.enableCompileCache();
  import(MAIN.href).then(
    ({ main }) => main(process.argv.slice(2)),
    (error) =>
      refuse(
        `Panelfit could not be loaded: ${error instanceof Error ? error.message : String(error)}\nInstall it again. In a clone, run \`npm ci\` and \`npm run build\`.`,
      ),
  );
}
