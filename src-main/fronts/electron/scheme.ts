/** The page and its API come through a scheme of our own, so no port is open. */

import { protocol } from "electron";
import type { Backend } from "../app/backend.ts";

const SCHEME = "panelfit";
export const PAGE = `${SCHEME}://app/`;

/** Must be called before Electron is ready. */
export function registerScheme(): void {
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, supportFetchAPI: true } },
  ]);
}

export function serveScheme(backend: Backend): void {
  protocol.handle(SCHEME, (request) =>
    request.url.startsWith(PAGE) ? backend.fetch(request) : new Response(null, { status: 404 }),
  );
}

/** The page routes by its hash, so it has one address. */
export function isPage(url: string): boolean {
  return url === PAGE || url.startsWith(`${PAGE}#`);
}
