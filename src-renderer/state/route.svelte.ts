/** Where the user is. It is all in the address, so reloading and going back both work. */

import { type Screen, SCREENS } from "../../src-main/fronts/app/desktop.ts";

export type Route =
  | { kind: "start" }
  | { kind: "open"; path: string }
  | { kind: "project"; project: string; screen: Screen; run?: number };

export const START = "#/";

let hash = $state(location.hash);
addEventListener("hashchange", () => (hash = location.hash));

export function currentRoute(): Route {
  const { pathname, searchParams } = URL.parse(hash.slice(1), "http://app") ?? {};
  const [path, project, run] = ["path", "project", "run"].map((key) => searchParams?.get(key));
  const screen = SCREENS.find((name) => pathname === `/${name}`);
  if (pathname === "/open" && path) return { kind: "open", path };
  return screen && project
    ? { kind: "project", project, screen, run: Number(run) || undefined }
    : { kind: "start" };
}

export function hrefOf(project: string, screen: Screen, run?: number): string {
  return `#/${screen}?project=${encodeURIComponent(project)}${run ? `&run=${run}` : ""}`;
}

export function titleOf(screen: Screen): string {
  return screen[0].toUpperCase() + screen.slice(1);
}

export function go(href: string): void {
  location.hash = href;
}
