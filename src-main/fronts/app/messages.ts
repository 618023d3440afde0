/** What passes between the window's thread, the handler's thread and the worker processes. */

import type { Problem } from "../../common/problem.ts";
import type { Ending } from "../../presentation/views/queue.ts";

export interface WorkerEvents {
  onSearching?: (isSearching: boolean) => void;
  onEnding?: (ending: Ending) => void;
}

export type FromWorker =
  | { kind: "begun"; run: number }
  | { kind: "left"; ending?: Ending }
  | { kind: "failed"; problems: Problem[] };

export type ToThread =
  | { kind: "request"; id: number; url: string; method: string; body: ArrayBuffer | null }
  | { kind: "close" };

export type FromThread =
  | { kind: "response"; id: number; status: number; headers: [string, string][]; body: ArrayBuffer }
  | { kind: "searching"; isSearching: boolean }
  | { kind: "ending"; ending: Ending }
  | { kind: "closed" };
