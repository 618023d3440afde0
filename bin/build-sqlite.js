// Compiles SQLite where better-sqlite3's own binary does not load, as with a glibc older than 2.34.
// node-gyp would do too, but it needs a newer Python and compiler than such systems have, and the network.

import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import path from "node:path";

const require = createRequire(import.meta.url);
const MANIFEST = require.resolve("better-sqlite3/package.json");
const PACKAGE = path.dirname(MANIFEST);
/** The package prefers this to the binary that it came with. */
const LIBRARY = path.join(PACKAGE, "build/Release/better_sqlite3.node");

/** @returns {string | undefined} why it does not load, in a process that has not tried before */
function findFault() {
  const trial = `try { new (require(process.argv[1]))(":memory:") }
    catch (thrown) { console.log(thrown.message); process.exitCode = 1 }`;
  const { status, stdout } = spawnSync(process.execPath, ["-e", trial, PACKAGE], {
    encoding: "utf8",
  });
  return status === 0 ? undefined : stdout.split("\n")[0] || "it crashes";
}

/** @returns {string} those of this Node, whether it is the npm package's or was installed */
function findHeaders() {
  const home = path.resolve(process.execPath, "../..");
  const found = [home, path.join(home, `node_modules/node-linux-${process.arch}`)]
    .map((folder) => path.join(folder, "include/node"))
    .find((folder) => fs.existsSync(path.join(folder, "node_api.h")));
  if (found) return found;
  throw new Error(
    `Node's headers are not in ${home}/include. Install them, or a Node from https://nodejs.org.`,
  );
}

/**
 * @param {string} compiler
 * @param {string[]} args
 */
function compile(compiler, args) {
  const flags = ["-O2", "-fPIC", "-pthread", "-w", "-DNDEBUG", "-fvisibility=hidden"];
  const { error, status } = spawnSync(compiler, [...flags, ...args], { stdio: ["ignore", 2, 2] });
  if (status === 0) return;
  throw new Error(
    `\`${compiler}\` ${error ? "was not found" : "failed"}. Install or load GCC 8 or later, with g++, or name the compilers in CC and CXX.`,
  );
}

/** @param {string} scratch */
function build(scratch) {
  const { CC = "cc", CXX = "c++" } = process.env;
  const sqlite = path.join(PACKAGE, "deps/sqlite3");
  const addonApi = path.dirname(createRequire(MANIFEST).resolve("node-addon-api"));
  const headers = [sqlite, addonApi, findHeaders()];
  const options = fs.readFileSync(path.join(PACKAGE, "deps/defines.gypi"), "utf8");
  const [binding, engine] = ["binding.o", "sqlite.o"].map((name) => path.join(scratch, name));

  // This one first, since it is quick and asks the most of the compiler. The flags are binding.gyp's.
  compile(CXX, [
    "-std=c++2a",
    "-DNAPI_VERSION=10",
    "-DNAPI_DISABLE_CPP_EXCEPTIONS",
    "-DNODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS",
    ...headers.map((folder) => `-I${folder}`),
    ...["-c", path.join(PACKAGE, "src/better_sqlite3.cpp"), "-o", binding],
  ]);
  compile(CC, [
    ...(options.match(/(?<=')[A-Z][^']*(?=',)/g) ?? []).map((option) => `-D${option}`),
    ...["-c", path.join(sqlite, "sqlite3.c"), "-o", engine],
  ]);
  fs.mkdirSync(path.dirname(LIBRARY), { recursive: true });
  // Node has a SQLite of its own, whose functions must not stand in for these.
  compile(CXX, ["-shared", "-Wl,-Bsymbolic", binding, engine, "-ldl", "-o", `${LIBRARY}.new`]);
  fs.renameSync(`${LIBRARY}.new`, LIBRARY);
}

function mend() {
  // On an older Node, every build of it crashes.
  if (Number.parseInt(process.versions.node) < 24) {
    throw new Error("Run this with Node 24 or later.");
  }
  const fault = findFault();
  if (!fault) return;
  if (process.platform !== "linux") {
    throw new Error(`It does not load (${fault}). Remove node_modules, and install again.`);
  }
  console.error("The ready-made SQLite does not load here. Compiling it takes a minute or two…");
  const scratch = fs.mkdtempSync(path.join(tmpdir(), "panelfit-sqlite-"));
  try {
    build(scratch);
  } finally {
    fs.rmSync(scratch, { recursive: true });
  }
  const remaining = findFault();
  if (remaining) throw new Error(`It was compiled, and still does not load: ${remaining}`);
}

try {
  mend();
} catch (thrown) {
  console.error(`SQLite could not be built. ${/** @type {Error} */ (thrown).message}`);
  process.exitCode = 1;
}
