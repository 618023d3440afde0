/** `scripts/install.js`, which stands between a fresh clone and its first build. */

import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith, ROOT } from "../support/files.ts";

function setUp({ node = process.version, cargo }) {
  const tools = folderWith(
    cargo ? { cargo: `#!/bin/sh\necho "cargo ${cargo} (0 2020-01-01)"` } : {},
  );
  if (cargo) chmodSync(path.join(tools, "cargo"), 0o755);
  const pretence = `data:text/javascript,Object.defineProperty(process, "version", { value: "${node}" })`;
  const script = path.join(ROOT, "scripts/install.js");
  return spawnSync(process.execPath, ["--import", pretence, script], {
    env: { PATH: tools },
    encoding: "utf8",
  });
}

test.skipIf(process.platform === "win32").each([
  [{}, "Rust 1.89 or later, and none was found: see https://rustup.rs."],
  [{ cargo: "1.9.0" }, "Rust 1.89 or later, and this is 1.9: see https://rustup.rs."],
  [{ node: "v18.20.0" }, "Node 20.19 or later, and this is 18.20: see https://nodejs.org."],
  [{ node: "v20.9.0" }, "Node 20.19 or later, and this is 20.9: see https://nodejs.org."],
])("with %j, setting up stops in one sentence", (tools, sentence) => {
  expect(setUp(tools)).toMatchObject({
    status: 1,
    stdout: "",
    stderr: `Building Panelfit needs ${sentence}\n`,
  });
});

/** A checkout with the real scripts, and the given programs and files in place of all else. */
function checkout(files: Record<string, string>) {
  const root = folderWith();
  const real = ["scripts/install.js", "bin/build-sqlite.js", "package.json", "native/Cargo.toml"];
  const all = {
    ...Object.fromEntries(real.map((name) => [name, readFileSync(path.join(ROOT, name), "utf8")])),
    "package-lock.json": "{}",
    "tools/cargo": "#!/bin/sh\necho cargo 1.89.0",
    "tools/npm": '#!/bin/sh\necho npm "$@"',
    "node_modules/better-sqlite3/package.json": "{}",
    "node_modules/better-sqlite3/index.js": "module.exports = class {};",
    ...files,
  };
  for (const [name, text] of Object.entries(all)) {
    mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    writeFileSync(path.join(root, name), text, { mode: 0o755 });
  }
  const run = (node = process.version) => {
    const pretence = `data:text/javascript,Object.defineProperty(process, "version", { value: "${node}" })`;
    return spawnSync(process.execPath, ["--import", pretence, "scripts/install.js"], {
      cwd: root,
      env: { PATH: path.join(root, "tools") },
      encoding: "utf8",
    });
  };
  return { root, run };
}

describe.runIf(process.platform === "linux")("after the packages are installed", () => {
  test("a new enough Node needs no other, and npm is told to keep its warnings", () => {
    expect(checkout({}).run()).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^npm ci .*--loglevel=error/),
      stderr: "",
    });
  });

  test.each(["v20.19.0", "v24.9.0"])(
    "%s is told what to install, if npm could fetch no other",
    (node) => {
      expect(checkout({}).run(node)).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(
          /^Panelfit runs on Node 24\.13\.1 or later, .*nodejs\.org.*\n$/,
        ),
      });
    },
  );

  test.each([
    [0, true],
    [127, false],
  ])("a fetched Node that ends with %i stays on the scripts' path: %s", (status, stays) => {
    const node = `#!/bin/sh\nexit ${status}`;
    const link = "node_modules/.bin/node";
    const { root, run } = checkout({ "node_modules/node/bin/node": node, [link]: node });
    expect(run().status).toBe(0);
    expect(existsSync(path.join(root, link))).toBe(stays);
  });

  /** It loads only once it has been built. */
  const UNLOADABLE = {
    "node_modules/better-sqlite3/index.js": `module.exports = function () {
      require("fs").statSync(__dirname + "/build/Release/better_sqlite3.node");
    };`,
    "node_modules/better-sqlite3/deps/defines.gypi": readFileSync(
      path.join(ROOT, "node_modules/better-sqlite3/deps/defines.gypi"),
      "utf8",
    ),
    "node_modules/node-addon-api/index.js": "",
  };

  test("a SQLite that does not load is compiled with its package's options, once", () => {
    const compiler = '#!/bin/sh\necho "$@"\nfor output; do :; done\n: >"$output"';
    const { run } = checkout({ ...UNLOADABLE, "tools/cc": compiler, "tools/c++": compiler });
    expect(run()).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/-DSQLITE_DEFAULT_FOREIGN_KEYS=1 .*sqlite3\.c/),
    });
    expect(run()).toMatchObject({ status: 0, stderr: "" });
  });

  test("with no compiler, it says which to get", () => {
    expect(checkout(UNLOADABLE).run()).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("`c++` was not found. Install or load GCC 8 or later"),
    });
  });
});
