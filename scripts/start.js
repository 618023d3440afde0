// Opens the desktop app or, where that cannot be had, says why and serves the same app to the
// browser. It never loads the package `electron`, which would download without a time limit.

import { spawn } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { constants, tmpdir } from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

/** @typedef {import("node:child_process").ChildProcess} Child */

const ROOT = path.resolve(fileURLToPath(import.meta.url), "../..");
const PACKAGE = path.join(ROOT, "node_modules", "electron");

/** A download that makes no progress for this long is given up. */
const STALL_SECONDS = 30;
/** If Electron fails sooner than this, it is taken not to run on this system. */
const STARTUP_SECONDS = 15;

const NO_SANDBOX = "this system does not allow its sandbox";

/** @type {[RegExp, string][]} */
const KNOWN_FAILURES = [
  [/error while loading shared libraries: ([^:\s]+)/, "it needs the library $1"],
  [/Missing X server|(?:open|connect to)[\w ]* display/i, "there is no display"],
  [/Running as root/, "it does not run as root"],
  [/sandbox|namespace/i, NO_SANDBOX],
];

/** Why there can be no desktop window. */
class Unavailable extends Error {
  remedy = "";
}

let isInterrupted = false;

/**
 * Waits for a child to end, passing signals on to it.
 * @param {Child} child
 * @returns {Promise<number>} its exit status, as a shell would give it
 */
function ending(child) {
  /** @type {NodeJS.Signals[]} */
  const signals = ["SIGINT", "SIGTERM", "SIGHUP"];
  /** @param {NodeJS.Signals} signal */
  const pass = (signal) => {
    isInterrupted = true;
    // A terminal signals the child itself. A second signal would end Electron on the spot, and on
    // Windows so would the first.
    if (process.platform === "win32") return;
    if (signal === "SIGTERM" || !process.stdin.isTTY) child.kill(signal);
  };
  for (const signal of signals) process.on(signal, pass);
  return new Promise((resolve, reject) => {
    child.on("error", reject);
    // Its last words may still be in the pipe, which its own children can hold open.
    child.on("exit", () => setTimeout(() => child.stderr?.destroy(), 1000).unref());
    child.on("close", (code, signal) => resolve(signal ? 128 + constants.signals[signal] : code));
  }).finally(() => {
    for (const signal of signals) process.off(signal, pass);
  });
}

/** @returns {string | undefined} the place where the package itself would look */
function findBinary() {
  const record = path.join(PACKAGE, "path.txt");
  const name = existsSync(record) ? readFileSync(record, "utf8") : undefined;
  const override = process.env.ELECTRON_OVERRIDE_DIST_PATH;
  if (override) return path.join(override, name ?? "electron");
  const binary = name && path.join(PACKAGE, "dist", name);
  return binary && existsSync(binary) ? binary : undefined;
}

/**
 * @param {string} folder
 * @returns {number}
 */
function bytesIn(folder) {
  try {
    const names = readdirSync(folder, { recursive: true, encoding: "utf8" });
    const files = names.map((name) => statSync(path.join(folder, name)));
    return files.reduce((sum, file) => sum + (file.isFile() ? file.size : 0), 0);
  } catch {
    // It is not there yet, or the installer has just moved something.
    return 0;
  }
}

/** @returns {Promise<string>} the binary */
async function download() {
  const installer = path.join(PACKAGE, "install.js");
  if (!existsSync(installer)) throw new Unavailable("Electron is not installed");
  // The installer reports no progress, so it gets a temporary folder that can be watched.
  const folder = mkdtempSync(path.join(tmpdir(), "panelfit-electron-"));
  const child = spawn(process.execPath, [installer], {
    stdio: ["ignore", "ignore", "pipe"],
    // It would otherwise ignore HTTPS_PROXY.
    env: { ELECTRON_GET_USE_PROXY: "true", ...process.env, TMPDIR: folder, TEMP: folder },
  });
  let complaints = "";
  child.stderr.setEncoding("utf8").on("data", (text) => (complaints += text));
  let lastBytes = 0;
  let idleSeconds = 0;
  let isAnnounced = false;
  const watch = setInterval(() => {
    const fetched = bytesIn(folder);
    if (fetched > 0 && !isAnnounced) console.error("Downloading Electron, this once…");
    isAnnounced ||= fetched > 0;
    const bytes = fetched + bytesIn(path.join(PACKAGE, "dist"));
    idleSeconds = bytes === lastBytes ? idleSeconds + 1 : 0;
    lastBytes = bytes;
    if (idleSeconds >= STALL_SECONDS) child.kill();
  }, 1000);
  const status = await ending(child).finally(() => {
    clearInterval(watch);
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  });
  const binary = status === 0 && findBinary();
  if (binary) return binary;
  throw new Unavailable(
    idleSeconds >= STALL_SECONDS
      ? "Electron's download stalled"
      : `Electron could not be downloaded (${/Error: (.*)/.exec(complaints)?.[1] ?? `exit status ${status}`})`,
  );
}

/**
 * @param {string} complaints
 * @param {number} status
 * @returns {string}
 */
function explain(complaints, status) {
  for (const [pattern, reason] of KNOWN_FAILURES) {
    const found = pattern.exec(complaints);
    if (found) return found[0].replace(pattern, reason);
  }
  const lastLine = complaints
    .trim()
    .split(/[\r\n]+/)
    .at(-1);
  return lastLine ? lastLine.slice(0, 200) : `exit status ${status}`;
}

/**
 * Where AppArmor denies it a user namespace, as on Ubuntu 24.04, Electron turns to this helper.
 * @param {string} binary
 * @returns {string}
 */
function sandboxRemedy(binary) {
  const helper = `'${path.join(path.dirname(binary), "chrome-sandbox").replaceAll("'", "'\\''")}'`;
  return `For the desktop window, install Panelfit's .deb, or run this and start again:
  sudo chown root ${helper} && sudo chmod 4755 ${helper}`;
}

/**
 * @param {string[]} files
 * @returns {Promise<number>} the exit status
 */
async function openDesktop(files) {
  const needsDisplay = process.platform !== "darwin" && process.platform !== "win32";
  if (needsDisplay && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY) {
    throw new Unavailable("There is no display for the desktop window");
  }
  const binary = findBinary() ?? (await download());
  const child = spawn(binary, [ROOT, ...files], {
    stdio: ["ignore", "inherit", "pipe"],
    // Editors built on Electron can leave this set, and it would make the app a plain Node.
    env: { ...process.env, ELECTRON_RUN_AS_NODE: undefined },
  });
  // What it says is held back until it has shown that it runs here.
  let complaints = "";
  let isRunning = false;
  child.stderr.setEncoding("utf8").on("data", (text) => {
    if (isRunning) process.stderr.write(text);
    else complaints += text;
  });
  const startup = setTimeout(() => {
    isRunning = true;
    process.stderr.write(complaints);
  }, STARTUP_SECONDS * 1000);
  const status = await ending(child).finally(() => clearTimeout(startup));
  if (status === 0 || isRunning || isInterrupted) return status;
  const reason = explain(complaints, status);
  const failure = new Unavailable(`Electron could not start (${reason})`);
  if (reason === NO_SANDBOX && process.platform === "linux") failure.remedy = sandboxRemedy(binary);
  throw failure;
}

/**
 * @param {string[]} words
 * @returns {Promise<number>} the exit status
 */
async function start(words) {
  if (words.length > 1 || words.some((word) => !/\.(panelfit|toml)$/i.test(word))) {
    console.error("Usage: npm start [-- PROJECT.panelfit | ANALYSIS.toml]");
    return 2;
  }
  // npm runs scripts at the top of the package, wherever the user was.
  const files = words.map((word) => path.resolve(process.env.INIT_CWD ?? "", word));
  try {
    return await openDesktop(files);
  } catch (thrown) {
    if (isInterrupted) return 128 + constants.signals.SIGINT;
    const { message } = /** @type {Error} */ (thrown);
    const why = thrown instanceof Unavailable ? message : `Electron could not start (${message})`;
    console.error(`${why}, so Panelfit is served to your browser instead.`);
    if (thrown instanceof Unavailable && thrown.remedy) console.error(thrown.remedy);
  }
  const serve = [path.join(ROOT, "bin", "panelfit.js"), "serve", "--open", ...files];
  return ending(spawn(process.execPath, serve, { stdio: "inherit" }));
}

process.exitCode = await start(process.argv.slice(2));
