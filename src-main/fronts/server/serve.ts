/** The app for an ordinary browser on this computer. */

import { hash, randomBytes, timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { getRequestListener } from "@hono/node-server";
import { startBackend } from "../app/backend.ts";
import { fail, messageOf } from "../../common/problem.ts";

const LOOPBACK = "127.0.0.1";

export interface Served {
  /** It holds the secret. */
  url: string;
  close: () => Promise<void>;
}

/** Port 0 takes any that is free. */
export async function serve(port: number): Promise<Served> {
  const server = createServer();
  try {
    await once(server.listen(port, LOOPBACK), "listening");
  } catch (thrown) {
    fail(
      "bad-port",
      `Panelfit cannot listen on port ${port}: ${messageOf(thrown)}`,
      {},
      "Choose another, or leave `--port` out.",
    );
  }
  const bound = (server.address() as AddressInfo).port;
  const hosts = [LOOPBACK, "localhost"].map((name) => new URL(`http://${name}:${bound}`).host);
  // The first part of every path. A cookie would also be sent to other servers on this computer.
  const token = randomBytes(24).toString("base64url");
  const backend = startBackend();

  const answer = (request: Request): Response | Promise<Response> => {
    const [host, origin] = [request.headers.get("host") ?? "", request.headers.get("origin")];
    if (!hosts.includes(host) || (origin !== null && origin !== `http://${host}`)) {
      return refuse("Panelfit answers only its own page.");
    }
    const url = new URL(request.url);
    const [, given, ...rest] = url.pathname.split("/");
    if (!timingSafeEqual(hash("sha256", given, "buffer"), hash("sha256", token, "buffer"))) {
      return refuse("Open the whole address that Panelfit printed. It is new each time.");
    }
    if (rest.length === 0) return Response.redirect(`${url.origin}/${token}/`);
    url.pathname = rest.join("/");
    return backend.fetch(new Request(url, request));
  };
  const listener = getRequestListener(answer);
  server.on("request", (request, response) => void listener(request, response));

  return {
    url: `http://${hosts[0]}/${token}/`,
    async close() {
      server.close();
      await backend.close();
      server.closeAllConnections();
    },
  };
}

function refuse(reason: string): Response {
  return new Response(reason, { status: 403 });
}
