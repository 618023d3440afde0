import { request } from "node:http";
import { connect } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { isLocked } from "../../src-main/project/lock.ts";
import { panelfit, panelfitJson } from "../support/command.ts";
import { folderWith } from "../support/files.ts";
import { until } from "../support/runs.ts";
import { startServer } from "../support/server.ts";

async function served() {
  const home = folderWith();
  const server = await startServer(home);
  onTestFinished(() => server.end());
  const call = async (name, input) =>
    (
      await fetch(`${server.url}api/${name}`, { method: "POST", body: JSON.stringify(input) })
    ).json();
  return { ...server, home, call, address: new URL(server.url) };
}

/** `fetch` will not send another Host, or a path as it is written. */
function statusOf({ hostname, port }, path, headers = {}, method = "GET") {
  return new Promise((resolve, reject) => {
    request({ hostname, port, path, method, headers }, (response) =>
      resolve(response.resume().statusCode),
    )
      .on("error", reject)
      .end(method === "POST" ? "{}" : undefined);
  });
}

test("it answers only with the token, from its own host and origin", async () => {
  const { address } = await served();
  const { pathname: root, port, origin } = address;
  expect(address.hostname).toBe("127.0.0.1");
  expect(root).toMatch(/^\/[\w-]{32}\/$/);
  expect((await served()).address.pathname).not.toBe(root);

  for (const [route, method] of [
    ["", "GET"],
    ["api/home", "POST"],
  ]) {
    const status = (path, headers) => statusOf(address, path + route, headers, method);
    expect(await status(root)).toBe(200);
    expect(await status(root, { origin })).toBe(200);
    expect(await status(root, { host: `localhost:${port}` })).toBe(200);
    for (const path of ["/", `/${"a".repeat(32)}/`, `${root.slice(0, -2)}/`]) {
      expect(await status(path)).toBe(403);
    }
    for (const headers of [
      { host: `panelfit.test:${port}` },
      { host: "localhost" },
      { origin: "https://panelfit.test" },
      { origin: "null" },
      { origin: "http://127.0.0.1:1" },
    ]) {
      expect(await status(root, headers), JSON.stringify(headers)).toBe(403);
    }
  }
  expect(await statusOf(address, `${root}assets/..%2F..%2Fcli%2Fmain.js`)).toBe(404);
  expect(await statusOf(address, `${root}api/requestRuns`)).toBe(404);
});

// Linux answers on all of 127/8, so a server on every address would be reached at this one too.
test.runIf(process.platform === "linux")("it listens on one address alone", async () => {
  const { address } = await served();
  const outcome = await new Promise((resolve) => {
    const socket = connect(Number(address.port), "127.0.0.2", () =>
      resolve(socket.destroy() && "connected"),
    );
    socket.on("error", ({ code }) => resolve(code));
  });
  expect(outcome).toBe("ECONNREFUSED");
});

test("the page may load only its own files", async () => {
  const response = await fetch((await served()).url);
  const policy = response.headers.get("Content-Security-Policy");
  expect(policy).toContain("default-src 'none'; script-src 'self';");
  expect(policy).not.toMatch(/unsafe|\*|data:|http/);
  expect(await response.text()).toContain(`nonce="${/nonce-([^']+)/.exec(policy)[1]}"`);
  expect(response.headers.get("Referrer-Policy")).toBe("no-referrer");
});

test("a port that is taken is bad input", async () => {
  const { home, address } = await served();
  expect(await panelfit(home, "serve", "--port", address.port)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`port ${address.port}`),
  });
});

async function searching() {
  const server = await served();
  const { home, call } = server;
  const project = await call("openExample", { name: "A small outbreak" });
  const { draft, revision } = await call("openDraft", { project });
  draft.search.iterations = 1_000_000;
  await call("storeDraft", { project, draft, revision });
  await call("startSearch", { project });
  await until(async () => (await call("queue", { project })).runs[0].status === "running");
  const status = async () => (await panelfitJson(home, "runs", project)).runs[0].status;
  return { ...server, project, status };
}

test.skipIf(process.platform === "win32")(
  "Ctrl-C pauses the search that it was running",
  async () => {
    const { end, status } = await searching();
    await end("SIGINT");
    expect(await status()).toBe("paused");
  },
);

test("a search outlives an app that is killed, and the next one picks it up", async () => {
  const { end, status, project } = await searching();
  await end("SIGKILL");
  const { call } = await served();
  const seen = await call("queue", { project });
  await call("requestRuns", { project, runs: [1], status: "paused" });
  await until(async () => (await status()) === "paused" && !isLocked(project));
  expect(seen.runs).toMatchObject([{ status: "running" }]);
});
