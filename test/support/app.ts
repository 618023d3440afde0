import { onTestFinished, vi } from "vitest";
import { createHandler } from "../../src-main/fronts/app/handler.ts";
import { Workers } from "../../src-main/fronts/app/workers.ts";
import { ProblemError } from "../../src-main/common/problem.ts";
import { folderWith } from "./files.ts";
import { until } from "./runs.ts";

/** The real handler, with a home of its own. */
export function startApp() {
  const home = folderWith();
  vi.stubEnv("PANELFIT_HOME", home);
  const endings = [];
  const workers = new Workers({ onEnding: (ending) => endings.push(ending) });
  const handle = createHandler(workers);
  onTestFinished(() => workers.close());
  const post = async (route, body) => {
    const response = await handle(new Request(`http://app/api/${route}`, { method: "POST", body }));
    const answer = await response.json();
    if (!response.ok) throw new ProblemError(answer.problems);
    return answer;
  };
  const call = (name, input = {}) => post(name, JSON.stringify(input));

  const open = (project) => {
    const ask = (name, input = {}) => call(name, { project, ...input });
    const edit = async (change) => {
      const { draft, revision } = await ask("openDraft");
      await change(draft);
      await ask("storeDraft", { draft, revision });
    };
    const finish = async (run) => {
      await until(() => !workers.stateOf(project).hasWorker);
      return run;
    };
    return {
      file: project,
      ask,
      edit,
      finish,
      statuses: async () => (await ask("queue")).runs.map(({ id, status }) => `${id} ${status}`),
      store: (name, text) => post(`storeTable?${new URLSearchParams({ project, name })}`, text),
      repeat: async (run, how) => finish(await ask("repeatRun", { run, how })),
      /** A small search, to its end. */
      async fit(search = {}) {
        await edit((draft) => {
          Object.assign(draft.search, { starts: 3, iterations: 4, particles: 100 }, search);
          Object.assign(draft.evaluate, { particles: 100, replicates: 3 });
        });
        return finish(await ask("startSearch"));
      },
    };
  };
  return {
    home,
    workers,
    endings,
    call,
    open,
    imported: async (path) => open(await call("importAnalysis", { path })),
    example: async (name = "A small outbreak") => open(await call("openExample", { name })),
  };
}
