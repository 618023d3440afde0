/** Where the user is. It is all in the address, so reloading and going back both work. */

import { type Screen, SCREENS } from "../../src-main/fronts/app/desktop.ts";
import { editing } from "./saver.svelte.ts";

export type Route =
  | { kind: "start" }
  | { kind: "open"; path: string }
  | { kind: "project"; project: string; screen: Screen; run?: number; view?: string };

export const START = "#/";

let hash = $state(location.hash);
addEventListener("hashchange", () => void follow());

async function follow(): Promise<void> {
  const [{ saver }, next] = [editing, routeOf(location.hash)];
  const isLeaving = next.kind !== "project" || next.project !== saver?.project;
  if (saver?.isUnsaved && isLeaving && !(await saver.mayLeave())) location.replace(hash);
  else hash = location.hash;
}

export function currentRoute(): Route {
  return routeOf(hash);
}

function routeOf(address: string): Route {
  const { pathname, searchParams } = URL.parse(address.slice(1), "http://app") ?? {};
  const [path, project, run, view] = ["path", "project", "run", "view"].map(
    (key) => searchParams?.get(key) ?? undefined,
  );
  const screen = SCREENS.find((name) => pathname === `/${name}`);
  if (pathname === "/open" && path) return { kind: "open", path };
  return screen && project
    ? { kind: "project", project, screen, run: Number(run) || undefined, view }
    : { kind: "start" };
}

export function hrefOf(project: string, screen: Screen, run?: number, view?: string): string {
  const rest = (run ? `&run=${run}` : "") + (view ? `&view=${encodeURIComponent(view)}` : "");
  return `#/${screen}?project=${encodeURIComponent(project)}${rest}`;
}

export function titleOf(screen: Screen): string {
  return screen[0].toUpperCase() + screen.slice(1);
}

export function go(href: string): void {
  location.hash = href;
}
