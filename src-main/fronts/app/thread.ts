/** The thread that `backend.ts` starts. */

import { parentPort } from "node:worker_threads";
import { createHandler } from "./handler.ts";
import type { FromThread, ToThread } from "./messages.ts";
import { Workers } from "./workers.ts";

function send(message: FromThread): void {
  parentPort?.postMessage(message, message.kind === "response" ? [message.body] : []);
}

const workers = new Workers({
  onSearching: (isSearching) => send({ kind: "searching", isSearching }),
  onEnding: (ending) => send({ kind: "ending", ending }),
});
const handle = createHandler(workers);
const answering = new Set<Promise<void>>();

async function answer({ id, url, method, body }: ToThread & { kind: "request" }): Promise<void> {
  const response = await handle(new Request(url, { method, body }));
  const { status, headers } = response;
  send({ kind: "response", id, status, headers: [...headers], body: await response.arrayBuffer() });
}

async function close(): Promise<void> {
  workers.requests.abort();
  // An edit that is being saved gets there first, and a search that it starts is paused too.
  await Promise.all(answering);
  await workers.close();
  send({ kind: "closed" });
}

parentPort?.on("message", (message: ToThread) => {
  if (message.kind === "close") return void close();
  const answered = answer(message).finally(() => answering.delete(answered));
  answering.add(answered);
});
