import { test } from "vitest";
import { panelfit } from "../support/command.ts";
import { copyOfFiles, json, mask, text } from "./product.ts";
import { recordsOf } from "./records.ts";

const check = recordsOf("commands");

/** The lines of each session run in turn in one folder: once with `--json`, and once without. */
const SESSIONS = {
  "analysis files with every key": [
    "check dated.toml",
    "check weekly.toml",
    "check single.toml --data single.csv --read gaps=keep --seed 2",
    "data dated.csv --unit Place --time Reported --units Łąka --read encoding=windows-1250 --read header=2 --read dates=day-first --read missing=<5",
    "data weekly.xlsx --read sheet=2025 --read wide=cases",
    "fit dated.toml",
    "fit weekly.toml",
    "fit single.toml",
  ],
  "commands that store nothing": [
    "loglik dated.toml --params values.csv --particles 50 --replicates 2 --threads 1 --instruction-set portable",
    "simulate dated.toml --units North --replicates 2",
    "mcap points.csv --level 0.9 --span 0.9 --scale log",
    "check dated.toml --units Nort",
  ],
  "runs that follow from others": [
    "profile stored.panelfit --run 1 --parameter R0 --points 7 --searches 1 --iterations 4",
    "profile stored.panelfit --run 2 --from 2 --to 3 --points 2",
    "slice stored.panelfit --run 1 --parameter rho[North] --from 0.4 --to 0.8 --points 3",
    "extend stored.panelfit 1 --iterations 2",
    "continue stored.panelfit 2 --seed 4",
    "evaluate stored.panelfit 1 --particles 50 --replicates 2",
    "rerun stored.panelfit 1",
    "diagnose stored.panelfit 1",
    "compare stored.panelfit 1 5",
  ],
  "the queue and the cluster": [
    "fit dated.toml --project stored.panelfit --queue --method pif --algorithm paper --starts 1 --iterations 2 --particles 20 --eval-particles 30 --eval-replicates 2",
    "queue move stored.panelfit 9 1",
    "queue pause stored.panelfit 9",
    "queue cores stored.panelfit 1",
    "queue cancel stored.panelfit 7",
    "queue list stored.panelfit",
    "cluster send stored.panelfit 9 --folder sent --cores 2 --hours 1 --partition long --account mine",
    "cluster submit sent",
    "cluster task sent 1 1",
    "cluster status sent",
    "cluster cancel sent",
    "cluster collect sent",
    "cluster fit weekly.toml --submit",
    "cluster profile stored.panelfit --run 1 --parameter R0 --points 5",
  ],
};

test.for(Object.keys(SESSIONS))("%s", async (session) => {
  const [one, other] = [copyOfFiles(), copyOfFiles()];
  for (const line of SESSIONS[session]) {
    const [value, printed] = await Promise.all([json(one, line), text(other, line)]);
    check(`${line} --json`, mask(value));
    check(line, printed);
  }
});

/** Flags and commands are keys, so that none can be lost. */
async function checkHelp(line) {
  const { stdout } = await panelfit(".", ...line.split(" "));
  const entriesOf = (heading) => {
    const section = stdout.split("\n\n").find((part) => part.startsWith(heading)) ?? "";
    const lines = section
      .replace(/\n {3,}/g, " ")
      .split("\n")
      .slice(1)
      .filter(Boolean);
    return lines.map((line) => line.trim().split(/ {2,}/));
  };
  const commands = entriesOf("Commands:").map(([usage, about]) => [usage.split(" ")[0], about]);
  check(line, {
    usage: stdout.split("\n")[0],
    flags: Object.fromEntries(entriesOf("Options:")),
    commands: Object.fromEntries(commands),
  });
}

const COMMANDS = {
  "": "check data loglik simulate fit profile slice mcap diagnose compare export runs resume extend continue evaluate rerun serve",
  "queue ": "list pause cancel move cores",
  "cluster ": "fit profile send submit status cancel collect task",
};

test("every command keeps its flags", async () => {
  await checkHelp("--help");
  for (const [parent, names] of Object.entries(COMMANDS)) {
    await Promise.all(names.split(" ").map((name) => checkHelp(`${parent}${name} --help`)));
  }
});
