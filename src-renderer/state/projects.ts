/** The ways into a project and out of it, for the screens and the menus alike. */

import type { Smoothing } from "../../src-main/methods/profile/mcap.ts";
import type { HubRequest } from "../../src-main/presentation/exports/hub.ts";
import { call } from "./api.ts";
import { choosePath } from "./dialogs.svelte.ts";
import { clearNotice, notice } from "./notices.svelte.ts";
import { go, hrefOf } from "./route.svelte.ts";
import { editing } from "./saver.svelte.ts";

type ExportOptions = Partial<Smoothing> & { hub?: HubRequest };

export async function newProject(): Promise<void> {
  const path = await choosePath({ purpose: "new", defaultPath: (await call("home", {})).newPath });
  if (path) go(hrefOf(await call("createProject", { path }), "data"));
}

export async function chooseProject(): Promise<void> {
  const path = await choosePath({ purpose: "open", defaultPath: (await call("home", {})).folder });
  if (path) await openFile(path);
}

/** An analysis file becomes a new project. A project that has runs opens on them. */
export async function openFile(path: string): Promise<void> {
  const project = /\.toml$/i.test(path) ? await call("importAnalysis", { path }) : path;
  const runs = await call("history", { project });
  const running = runs.find(({ status }) => status === "running");
  if (running) go(hrefOf(project, "search", running.id));
  else if (runs.some(({ ended }) => !ended)) go(hrefOf(project, "queue"));
  else go(hrefOf(project, runs.length > 0 ? "history" : "data"));
}

export async function openExample(name: string): Promise<void> {
  go(hrefOf(await call("openExample", { name }), "data"));
}

export async function exportAnalysis(project: string): Promise<void> {
  await editing.saver?.flush();
  const folder = await choosePath({ purpose: "export", defaultPath: folderOf(project) });
  if (!folder) return;
  notice.news = `The analysis, its model and its data are in ${await call("exportAnalysis", { project, folder })}`;
}

export async function exportResults(
  project: string,
  run: number,
  options: ExportOptions,
): Promise<void> {
  const parent = await chooseResultsFolder(project);
  if (parent) await exportInto(parent, project, run, options);
}

export function chooseResultsFolder(project: string): Promise<string | null> {
  return choosePath({ purpose: "results", defaultPath: folderOf(project) });
}

export async function exportInto(
  parent: string,
  project: string,
  run: number,
  options: ExportOptions,
): Promise<void> {
  notice.news = "Filtering, simulating and drawing…";
  const input = { project, run, folder: parent, ...options };
  const { folder, problems } = await call("exportRun", input).finally(clearNotice);
  const omissions = problems.map(({ message }) => `${message} `).join("");
  notice.news = `${omissions}The report, workbook, tables and figures are in ${folder}`;
}

function folderOf(file: string): string {
  return file.replace(/[^\\/]*$/, "");
}
