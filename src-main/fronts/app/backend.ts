/** The handler on threads of its own, so that reading a large table never holds up a window. */

import path from "node:path";
import { Worker } from "node:worker_threads";
import { problemsIn } from "../../common/problem.ts";
import type { FromThread, ToThread, WorkerEvents } from "./messages.ts";
import type { Procedures } from "./procedures.ts";

const THREAD = path.join(import.meta.dirname, `thread${path.extname(import.meta.filename)}`);

/**
 * These take minutes on a large panel, so a second thread answers them, and edits and the queue do not wait.
 * They only read the project, and share their filters and baselines.
 */
const SLOW: (keyof Procedures)[] = ["checkFilter", "checkDepletion", "compareRuns", "exportRun"];

export interface Backend {
  /** Only the method, the path, the query and the body matter. */
  fetch: (request: Request) => Promise<Response>;
  /** Pauses its runs, waits until they have saved, and ends its threads. */
  close: () => Promise<void>;
}

export function startBackend(events: WorkerEvents = {}): Backend {
  const main = startThread(events);
  let slow: Backend | undefined;
  return {
    fetch(request) {
      const { pathname } = new URL(request.url);
      const isSlow = SLOW.some((name) => pathname === `/api/${name}`);
      return (isSlow ? (slow ??= startThread({})) : main).fetch(request);
    },
    async close() {
      await Promise.all([main.close(), slow?.close()]);
    },
  };
}

function startThread({ onSearching, onEnding }: WorkerEvents): Backend {
  const waiting = new Map<number, (response: Response) => void>();
  let lastId = 0;
  let worker: Worker | undefined;

  const launch = (): Worker => {
    const thread = new Worker(THREAD);
    let cause: unknown = new Error("Panelfit is closing.");
    thread.on("message", (message: FromThread) => {
      if (message.kind === "searching") onSearching?.(message.isSearching);
      else if (message.kind === "ending") onEnding?.(message.ending);
      else if (message.kind === "closed") void thread.terminate();
      else {
        waiting.get(message.id)?.(new Response(message.body, message));
        waiting.delete(message.id);
      }
    });
    thread.on("error", (thrown: unknown) => (cause = thrown));
    // If it ran out of memory, say, those waiting are told, and the next request starts another.
    thread.on("exit", () => {
      worker = undefined;
      for (const answer of waiting.values()) {
        answer(Response.json({ problems: problemsIn(cause) }, { status: 500 }));
      }
      waiting.clear();
      onSearching?.(false);
    });
    return thread;
  };
  worker = launch();

  return {
    async fetch(request) {
      const { pathname, search } = new URL(request.url);
      const body = request.method === "POST" ? await request.arrayBuffer() : null;
      const id = ++lastId;
      const url = `http://app${pathname}${search}`;
      const message: ToThread = { kind: "request", id, url, method: request.method, body };
      worker ??= launch();
      worker.postMessage(message, body ? [body] : []);
      return new Promise((resolve) => waiting.set(id, resolve));
    },
    close: () =>
      new Promise((resolve) => {
        if (!worker) resolve();
        worker?.once("exit", () => resolve()).postMessage({ kind: "close" } satisfies ToThread);
      }),
  };
}
