// Builds the addon and puts it where the app loads it. napi-rs's own command would do too, but it compiles
// the engine apart from the tests' copy, and again at the second start.

import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync } from "node:fs";

const ADDON = "dist/native/panelfit.node";

const { error, status, stdout } = spawnSync(
  "cargo",
  ["build", "--release", "--locked", "--message-format=json-render-diagnostics"],
  { cwd: "native", encoding: "utf8", maxBuffer: Infinity, stdio: ["ignore", "pipe", "inherit"] },
);
if (error) {
  console.error("Building Panelfit needs Rust, and none was found: see https://rustup.rs.");
}
if (status !== 0) process.exit(1);

/** @type {{ target?: { kind: string[] }, filenames: string[] }[]} */
const messages = stdout
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line));
const [library] = messages
  .filter(({ target }) => target?.kind.includes("cdylib"))
  .flatMap(({ filenames }) => filenames)
  .filter((file) => /\.(so|dylib|dll)$/.test(file));

// Windows cannot remove a file that a running app has loaded, and starting again is how its window comes back.
if (!existsSync(ADDON) || !readFileSync(ADDON).equals(readFileSync(library))) {
  mkdirSync("dist/native", { recursive: true });
  // A running app has the old file mapped, and would crash if it were written over.
  rmSync(ADDON, { force: true });
  copyFileSync(library, ADDON);
}
