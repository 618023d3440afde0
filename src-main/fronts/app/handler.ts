/** The one `Request → Response` handler behind both windows. */

import { readFile } from "node:fs/promises";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { Hono } from "hono";
import { NONCE, secureHeaders } from "hono/secure-headers";
import { getMimeType } from "hono/utils/mime";
import { z } from "zod";
import { fail, ProblemError, problemsIn } from "../../common/problem.ts";
import { withProject } from "../../project/open.ts";
import { storeTable } from "../../workspace/tables.ts";
import type { Procedure } from "./procedure.ts";
import { procedures } from "./procedures.ts";
import type { Workers } from "./workers.ts";

const RENDERER = fileURLToPath(new URL("../../../dist/renderer", import.meta.url));

const SELF = ["'self'"];
const NONE = ["'none'"];

export function createHandler(workers: Workers): (request: Request) => Promise<Response> {
  const app = new Hono();
  app.use(
    secureHeaders({
      contentSecurityPolicy: {
        defaultSrc: NONE,
        scriptSrc: SELF,
        // CodeMirror writes its own style element.
        styleSrc: [...SELF, NONCE],
        fontSrc: SELF,
        imgSrc: SELF,
        connectSrc: SELF,
        baseUri: NONE,
        formAction: NONE,
        frameAncestors: NONE,
      },
      strictTransportSecurity: false,
    }),
  );
  app.onError((thrown, context) =>
    context.json({ problems: problemsIn(thrown) }, thrown instanceof ProblemError ? 400 : 500),
  );

  for (const [name, procedure] of Object.entries<Procedure<unknown, unknown>>(procedures)) {
    app.post(`/api/${name}`, async (context) => {
      const input = parse(procedure.schema, await context.req.json().catch(() => undefined));
      return Response.json((await procedure.run(input, workers)) ?? null);
    });
  }
  app.post("/api/storeTable", async (context) => {
    const { project, name, values } = parse(
      z.object({ project: z.string(), name: z.string(), values: z.string().optional() }),
      context.req.query(),
    );
    const bytes = new Uint8Array(await context.req.arrayBuffer());
    return Response.json(
      await withProject(project, "write", (open) => storeTable(open, name, bytes, { values })),
    );
  });

  app.get("/", async (context) => {
    const page = await readFile(path.join(RENDERER, "index.html"), "utf8");
    context.header("Cache-Control", "no-store");
    return context.html(page.replaceAll("CSP_NONCE", context.get("secureHeadersNonce") ?? ""));
  });
  app.get(String.raw`/assets/:file{[\w-]+\.\w+}`, async (context) => {
    const file = context.req.param("file") ?? "";
    const bytes = await readFile(path.join(RENDERER, "assets", file)).catch(() => undefined);
    if (!bytes) return context.notFound();
    return context.body(bytes, 200, {
      "Content-Type": getMimeType(file) ?? "application/octet-stream",
    });
  });
  return async (request) => app.fetch(request);
}

function parse<Input>(schema: z.ZodType<Input>, given: unknown): Input {
  const result = schema.safeParse(given);
  return result.success ? result.data : fail("bad-request", explain(result.error));
}

/** A count may be as the user typed it. Anything else that is wrong is the page's own fault. */
function explain(error: z.ZodError): string {
  const [issue] = error.issues;
  const subject = `The number of ${String(issue.path.at(-1))}`;
  if (issue.code === "too_big" && issue.origin !== "array" && issue.inclusive) {
    return `${subject} can be at most ${issue.maximum.toLocaleString("en")}.`;
  }
  if (issue.code === "too_small" && issue.origin === "number") {
    const bound = issue.inclusive ? "at least" : "more than";
    return `${subject} must be ${bound} ${issue.minimum.toLocaleString("en")}.`;
  }
  const isFraction = issue.code === "invalid_type" && issue.expected === "int";
  return isFraction ? `${subject} must be whole.` : z.prettifyError(error);
}
