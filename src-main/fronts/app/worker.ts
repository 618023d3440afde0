/** The process that works through one project's queue for the app. It outlives an app that is killed. */

import { constants, setPriority } from "node:os";
import { problemsIn } from "../../common/problem.ts";
import { withProject } from "../../project/open.ts";
import { summariseEnding } from "../../presentation/views/queue.ts";
import { workThrough } from "../../runs/queue/work.ts";
import type { FromWorker } from "./messages.ts";

let told: Promise<unknown> = Promise.resolve();

function tell(message: FromWorker): void {
  // If the app has gone, the callback gets the error, and there is nobody to tell.
  told = new Promise((resolve) => process.send?.(message, resolve));
}

const controller = new AbortController();
// The app's one message asks for a pause, since Windows has no signal to do that.
for (const event of ["message", "SIGINT", "SIGTERM"]) process.on(event, () => controller.abort());

try {
  setPriority(constants.priority.PRIORITY_BELOW_NORMAL);
} catch {
  // It is lower than that already.
}

try {
  await withProject(process.argv[2], "write", (project) =>
    workThrough(project, controller.signal, {
      onBegun: (run) => tell({ kind: "begun", run }),
      onLeft: (run) => tell({ kind: "left", ending: summariseEnding(project, run) }),
      onFailed: (problems) => tell({ kind: "failed", problems }),
    }),
  );
} catch (thrown) {
  tell({ kind: "failed", problems: problemsIn(thrown) });
}
await told;
process.exit();
