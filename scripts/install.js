// Checks the tools, and installs the packages if they are missing or out of date. It runs before they
// are there, so it keeps to JavaScript that a very old Node can read.

import { spawnSync } from "child_process";
import { existsSync, readFileSync, statSync, unlinkSync } from "fs";
import { fileURLToPath } from "url";

/** What Panelfit runs on, as against what can set it up. */
const RUNNING_NODE = "24.13.1";

/**
 * @param {string} name
 * @returns {URL}
 */
function inCheckout(name) {
  return new URL(`../${name}`, import.meta.url);
}

/**
 * @param {string} name
 * @returns {number}
 */
function modified(name) {
  return existsSync(inCheckout(name)) ? statSync(inCheckout(name)).mtimeMs : 0;
}

/**
 * @param {string} text
 * @param {RegExp} before what comes just before the version
 * @returns {string} its first two numbers, or nothing
 */
function versionIn(text, before) {
  const found = new RegExp(`${before.source}(\\d+\\.\\d+)`).exec(text);
  return found ? found[1] : "";
}

/**
 * @param {string} tool
 * @param {string} found
 * @param {string} needed
 * @param {string} source
 */
function requireVersion(tool, found, needed, source) {
  const [have, want] = [found, needed].map((version) => version.split(".").map(Number));
  if (have[0] > want[0] || (have[0] === want[0] && have[1] >= want[1])) return;
  const state = found ? `this is ${found}` : "none was found";
  console.error(`Building Panelfit needs ${tool} ${needed} or later, and ${state}: see ${source}.`);
  process.exit(1);
}

/** @returns {string} the Node that npm's scripts will run on */
function findNode() {
  const name = process.platform === "win32" ? "node.exe" : "node";
  const bundled = fileURLToPath(inCheckout(`node_modules/node/bin/${name}`));
  if (spawnSync(bundled, ["--version"]).status === 0) return bundled;
  // One that was fetched and cannot run, as on Alpine, would hide the user's own from those scripts.
  const link = inCheckout("node_modules/.bin/node");
  if (existsSync(link)) unlinkSync(link);
  if (process.version.slice(1).localeCompare(RUNNING_NODE, "en", { numeric: true }) >= 0) {
    return process.execPath;
  }
  console.error(
    `Panelfit runs on Node ${RUNNING_NODE} or later, and npm could not fetch one that works on this system. Install it from https://nodejs.org, or run \`npm ci\` to try again.`,
  );
  process.exit(1);
}

requireVersion(
  "Node",
  versionIn(process.version, /v/),
  versionIn(readFileSync(inCheckout("package.json"), "utf8"), /"node": ">=/),
  "https://nodejs.org",
);
requireVersion(
  "Rust",
  versionIn(String(spawnSync("cargo", ["--version"]).stdout), /cargo /),
  versionIn(readFileSync(inCheckout("native/Cargo.toml"), "utf8"), /rust-version = "/),
  "https://rustup.rs",
);

// npm writes this copy of the lock file last of all.
if (modified("node_modules/.package-lock.json") < modified("package-lock.json")) {
  // Windows cannot remove the program that is running, and here that is the one in `node_modules`.
  if (process.platform === "win32" && existsSync(inCheckout("node_modules/node"))) {
    console.error("Panelfit's packages are out of date: run `npm ci`, and then this again.");
    process.exit(1);
  }
  // npm would warn of each package that wants a newer Node than this one, which will not run them.
  const install = "npm ci --include=dev --include=optional --loglevel=error";
  if (spawnSync(install, { shell: true, stdio: "inherit" }).status !== 0) process.exit(1);
}

const { status } = spawnSync(findNode(), [fileURLToPath(inCheckout("bin/build-sqlite.js"))], {
  stdio: "inherit",
});
process.exitCode = status === 0 ? 0 : 1;
