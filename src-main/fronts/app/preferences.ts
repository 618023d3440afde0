/** What the app remembers between projects. */

import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import path from "node:path";
import envPaths from "env-paths";
import { z } from "zod";
import { messageOf } from "../../common/problem.ts";
import { THEMES } from "./desktop.ts";

const MOST_RECENT = 12;

const schema = z.looseObject({
  theme: z.enum(THEMES).catch("system"),
  recent: z.array(z.object({ path: z.string(), title: z.string(), opened: z.string() })).catch([]),
});

export type Preferences = z.infer<typeof schema>;

/** Where examples and imported analyses become projects. */
export function projectsFolder(): string {
  return path.resolve(process.env.PANELFIT_HOME ?? path.join(homedir(), "Panelfit"));
}

function preferencesFile(): string {
  const folder = process.env.PANELFIT_HOME ?? envPaths("panelfit", { suffix: "" }).config;
  return path.join(folder, "preferences.json");
}

export function readPreferences(): Preferences {
  try {
    return schema.parse(JSON.parse(readFileSync(preferencesFile(), "utf8")));
  } catch {
    return schema.parse({});
  }
}

/** Preferences are a convenience, so failing to keep them must not stop anyone's work. */
export function changePreferences(changes: Partial<Preferences>): void {
  const file = preferencesFile();
  const unfinished = `${file}.${process.pid}`;
  try {
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(unfinished, JSON.stringify({ ...readPreferences(), ...changes }, null, 2));
    renameSync(unfinished, file);
  } catch (thrown) {
    console.warn(`Preferences were not saved: ${messageOf(thrown)}`);
  }
}

/** With no title, the project is forgotten. */
export function rememberProject(file: string, title?: string): void {
  const others = readPreferences().recent.filter((entry) => entry.path !== file);
  const own = title === undefined ? [] : [{ path: file, title, opened: new Date().toISOString() }];
  changePreferences({ recent: [...own, ...others].slice(0, MOST_RECENT) });
}
