import { Command, CommanderError } from "commander";
import { Stopped } from "../../engine/execution.ts";
import { error, type Problem, ProblemError, problemsIn } from "../../common/problem.ts";
import { VERSION } from "../../project/version.ts";
import { addCheck } from "./commands/check.ts";
import { addCluster } from "./commands/cluster.ts";
import { addData } from "./commands/data.ts";
import { addContinue, addEvaluate, addExtend, addFit, addRerun } from "./commands/fit.ts";
import { addLoglik } from "./commands/loglik.ts";
import { addBacktest, addForecast, addStates } from "./commands/prediction.ts";
import { addMcap, addProfile } from "./commands/profile.ts";
import { addQueue } from "./commands/queue.ts";
import { addCompare, addDiagnose, addExport } from "./commands/results.ts";
import { addResume } from "./commands/resume.ts";
import { addRuns } from "./commands/runs.ts";
import { addServe } from "./commands/serve.ts";
import { addSimulate } from "./commands/simulate.ts";
import { addShare, addUncertainty } from "./commands/uncertainty.ts";
import { acceptCommonOptions } from "./common-options.ts";
import { EXIT, printJson, printProblems } from "./output.ts";

const COMMANDS = [
  addCheck,
  addData,
  addLoglik,
  addSimulate,
  addFit,
  addUncertainty,
  addShare,
  addProfile,
  addMcap,
  addForecast,
  addStates,
  addBacktest,
  addDiagnose,
  addCompare,
  addExport,
  addRuns,
  addResume,
  addQueue,
  addExtend,
  addContinue,
  addEvaluate,
  addRerun,
  addCluster,
  addServe,
];

export function createProgram(): Command {
  const program = new Command("panelfit")
    .description(
      "Fit stochastic compartment models to panels of time series, by maximum likelihood.",
    )
    .version(VERSION)
    .showHelpAfterError("`--help` lists the choices.")
    .exitOverride();
  for (const add of COMMANDS) add(program);
  acceptCommonOptions(program);
  return program;
}

export async function main(args: string[]): Promise<void> {
  const program = createProgram();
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
