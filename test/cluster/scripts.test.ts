/** A folder's scripts, and the commands that follow its jobs, with stand-ins for Slurm and Panelfit. */

import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import type { Manifest } from "../../src-main/runs/cluster/folder.ts";
import { scriptsOf } from "../../src-main/runs/cluster/scripts.ts";
import { cancel, countStates, submit } from "../../src-main/runs/cluster/slurm.ts";
import { VERSION } from "../../src-main/project/version.ts";
import { folderWith, ROOT } from "../support/files.ts";

const MANIFEST: Manifest = {
  version: VERSION,
  title: "A fit",
  project: "p.panelfit",
  run: 1,
  created: "",
  search_seconds: 0,
  cores: 1,
  megabytes: 1000,
  stages: ["search", "evaluate"].map((name) => ({ name, tasks: 2, seconds: 1, minutes: 10 })),
};

/** Each stand-in notes how it was called, and then runs its body. */
function site(bodies: Record<string, string> = {}) {
  const folder = folderWith({ ...scriptsOf(MANIFEST, {}), "job.json": JSON.stringify(MANIFEST) });
  const tools = folderWith();
  const all = { sbatch: "echo 7", squeue: "", scancel: "", scontrol: "", panelfit: "", ...bodies };
  for (const [name, body] of Object.entries(all)) {
    const file = path.join(tools, name);
    const version = `[ "$1" != --version ] || exec echo ${VERSION}`;
    writeFileSync(file, `#!/bin/sh\n${version}\necho "$*" >>"$0.calls"\n${body}\n`);
    chmodSync(file, 0o755);
  }
  vi.stubEnv("PATH", tools + path.delimiter + process.env.PATH);
  vi.stubEnv("PANELFIT", path.join(tools, "panelfit"));
  onTestFinished(() => void vi.unstubAllEnvs());
  const calls = (name: string) => {
    const file = path.join(tools, `${name}.calls`);
    return existsSync(file) ? readFileSync(file, "utf8").trimEnd().split("\n") : [];
  };
  const sh = (args: string[], env = {}) =>
    spawnSync("sh", args, { cwd: folder, env: { ...process.env, ...env }, encoding: "utf8" });
  return { folder, calls, sh };
}

/** Makes the addons whose path matches fail, in the words of an older Linux. */
function failingToLoad(pattern: RegExp): string {
  const code = `const { dlopen } = process;
    process.dlopen = (module, file, ...rest) => {
      if (${String(pattern)}.test(file)) throw new Error("libc.so.6: version \`GLIBC_2.34' not found");
      return dlopen(module, file, ...rest);
    };`;
  return `--require=${JSON.stringify(path.join(folderWith({ "old.cjs": code }), "old.cjs"))}`;
}

describe.skipIf(process.platform === "win32")("with stand-ins that need a #! line", () => {
  const PANELFIT = path.join(ROOT, "bin/panelfit.js");

  test.each([
    [/better-sqlite3/, /SQLite.*built for a newer Linux[^]*build-sqlite\.js/],
    [/panelfit\.node/, /engine cannot be loaded[^]*build from source/],
  ])("nothing is queued where %s does not load", (library, words) => {
    const { calls, sh } = site();
    const { status, stderr } = sh(["submit.sh"], {
      PANELFIT,
      NODE_OPTIONS: failingToLoad(library),
    });
    expect([status, stderr]).toEqual([2, expect.stringMatching(words)]);
    expect(calls("sbatch")).toEqual([]);
  });

  test("a command that opens a project says so too, and not that it is Panelfit's fault", () => {
    const cwd = folderWith({ "p.panelfit": "" });
    const env = { ...process.env, NODE_OPTIONS: failingToLoad(/better-sqlite3/) };
    const { stdout } = spawnSync(PANELFIT, ["runs", "p.panelfit", "--json"], { cwd, env });
    expect(JSON.parse(String(stdout))).toMatchObject({ problems: [{ code: "no-sqlite" }] });
  });

  test("on a site with several clusters, all is asked of the one that took the first job", async () => {
    const { folder, calls } = site({
      sbatch: `echo "$((6 + $(wc -l <"$0.calls")));hpc2"`,
      // The default cluster has a job 7 of its own, and a job 2.
      squeue: `case $* in
        *--clusters=hpc2*) echo "CLUSTER: hpc2"; [ -e "$(dirname "$0")/scancel.calls" ] || printf '7 RUNNING\\n8 PENDING\\n2 PENDING\\n' ;;
        *) printf '7 SUSPENDED\\n2 SUSPENDED\\n' ;;
      esac`,
    });
    expect(await submit(folder, ["--clusters=hpc1,hpc2"])).toEqual(["7", "8"]);
    expect(calls("sbatch")[1]).toMatch(/afterok:7 .*hpc1,hpc2 --clusters=hpc2 task.sh 2$/);
    expect(await countStates(folder)).toEqual({ running: 1, pending: 1 });
    await expect(submit(folder)).rejects.toThrow("Job 7 of this folder is still in Slurm's queue");
    await cancel(folder);
    expect(calls("scancel")).toEqual(["--quiet --clusters=hpc2 8 7"]);
    expect(await submit(folder)).toEqual(["9", "10"]);
    expect(calls("sbatch")[2]).not.toContain("--clusters");
  });

  test("on a site with one, none is named, since that needs Slurm's database", async () => {
    const { folder, calls } = site({ squeue: "echo 7 PENDING" });
    await submit(folder);
    expect(await countStates(folder)).toEqual({ pending: 1 });
    await cancel(folder);
    expect(["sbatch", "squeue", "scancel"].flatMap(calls).join()).not.toContain("--clusters");
  });

  const TASK = { SLURM_ARRAY_JOB_ID: "7", SLURM_ARRAY_TASK_ID: "2" };

  test.each([". ./find-panelfit.sh", "  worker=$!"])(
    "a task that is warned just before `%s` is requeued, and does not claim to have saved",
    (line) => {
      const { folder, calls, sh } = site({ panelfit: "exec sleep 5" });
      const script = path.join(folder, "task.sh");
      const warned = readFileSync(script, "utf8").replace(line, () => `kill -USR1 $$\n${line}`);
      writeFileSync(script, warned);
      expect(sh(["task.sh", "1"], TASK).stdout).toBe(
        "The time is nearly up. This task goes back in the queue.\n",
      );
      expect(calls("scontrol")).toEqual(["requeue 7_2"]);
    },
  );

  test("a task that is warned at work is requeued once it has saved", () => {
    const { folder, calls, sh } = site({
      panelfit: `trap 'sleep 0.2; : >results/1-2.saved; exit 130' TERM
        kill -USR1 $PPID
        for _ in $(seq 50); do sleep 0.1; done`,
    });
    mkdirSync(path.join(folder, "results"));
    expect(sh(["task.sh", "1"], TASK).stdout).toContain("has saved, and goes back in the queue");
    expect(calls("scontrol")).toEqual(["requeue 7_2"]);
  });
});
