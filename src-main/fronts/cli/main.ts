import { Command, CommanderError } from "commander";
import { Stopped } from "../../engine/execution.ts";
import { error, type Problem, ProblemError, problemsIn } from "../../common/problem.ts";
import { VERSION } from "../../project/version.ts";
import { acceptCommonOptions } from "./common-options.ts";
import { EXIT, printJson, printProblems } from "./output.ts";

/** Each is loaded only when it is wanted, since a script may make thousands of calls. */
const COMMANDS: Record<string, () => Promise<(program: Command) => void>> = {
  check: async () => (await import("./commands/check.ts")).addCheck,
  data: async () => (await import("./commands/data.ts")).addData,
  loglik: async () => (await import("./commands/loglik.ts")).addLoglik,
  simulate: async () => (await import("./commands/simulate.ts")).addSimulate,
  fit: async () => (await import("./commands/fit.ts")).addFit,
  uncertainty: async () => (await import("./commands/uncertainty.ts")).addUncertainty,
  share: async () => (await import("./commands/uncertainty.ts")).addShare,
  profile: async () => (await import("./commands/profile.ts")).addProfile,
  mcap: async () => (await import("./commands/profile.ts")).addMcap,
  forecast: async () => (await import("./commands/prediction.ts")).addForecast,
  states: async () => (await import("./commands/prediction.ts")).addStates,
  backtest: async () => (await import("./commands/prediction.ts")).addBacktest,
  diagnose: async () => (await import("./commands/results.ts")).addDiagnose,
  compare: async () => (await import("./commands/results.ts")).addCompare,
  export: async () => (await import("./commands/results.ts")).addExport,
  runs: async () => (await import("./commands/runs.ts")).addRuns,
  resume: async () => (await import("./commands/resume.ts")).addResume,
  queue: async () => (await import("./commands/queue.ts")).addQueue,
  extend: async () => (await import("./commands/fit.ts")).addExtend,
  continue: async () => (await import("./commands/fit.ts")).addContinue,
  evaluate: async () => (await import("./commands/fit.ts")).addEvaluate,
  rerun: async () => (await import("./commands/fit.ts")).addRerun,
  cluster: async () => (await import("./commands/cluster.ts")).addCluster,
  serve: async () => (await import("./commands/serve.ts")).addServe,
};

/** With the one command that is named, or else with them all. */
export async function createProgram(name = ""): Promise<Command> {
  const program = new Command("panelfit")
    .description(
      "Fit stochastic compartment models to panels of time series, by maximum likelihood.",
    )
    .version(VERSION)
    .showHelpAfterError("`--help` lists the choices.")
    .exitOverride();
  const wanted = Object.hasOwn(COMMANDS, name) ? [COMMANDS[name]] : Object.values(COMMANDS);
  for (const load of wanted) (await load())(program);
  acceptCommonOptions(program);
  return program;
}

export async function main(args: string[]): Promise<void> {
  const program = await createProgram(args[0]);
  process.stdout.on("error", endOnOutputError);
  // Losing the terminal must not end a fit before it has recorded that it stopped.
  process.stderr.on("error", () => undefined);
  try {
    await program.parseAsync(args, { from: "user" });
  } catch (thrown) {
    if (thrown instanceof CommanderError && thrown.exitCode === 0) return;
    const [status, problems] = explain(thrown);
    // Commander has printed its own message.
    if (!(thrown instanceof CommanderError)) printProblems(problems);
    if (args.includes("--json")) printJson({ problems });
    process.exitCode = status;
  }
}

function explain(thrown: unknown): [status: number, problems: Problem[]] {
  if (thrown instanceof Stopped) return [EXIT.stopped, [error("stopped", thrown.message)]];
  if (thrown instanceof CommanderError) {
    return [EXIT.badInput, [error("usage", thrown.message.replace(/^error: /, ""))]];
  }
  return [thrown instanceof ProblemError ? EXIT.badInput : EXIT.failure, problemsIn(thrown)];
}

function endOnOutputError(failure: NodeJS.ErrnoException): never {
  // A reader such as `head` may close the pipe once it has enough.
  if (failure.code === "EPIPE") process.exit();
  printProblems([error("output", `The result could not be written: ${failure.message}`)]);
  process.exit(EXIT.failure);
}
