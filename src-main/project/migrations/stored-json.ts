/** Rewrites the JSON that a project holds. Each migration states the shape that it finds. */

import type { Database } from "better-sqlite3";

export function changeDraft(project: Database, change: (draft: never) => object): void {
  const content = project.prepare<[], string>("SELECT content FROM draft").pluck().get();
  if (content === undefined) return;
  project
    .prepare("UPDATE draft SET content = ?")
    .run(JSON.stringify(change(JSON.parse(content) as never)));
}

export function changeSettings(project: Database, change: (settings: never) => object): void {
  const runs = project.prepare<[], { id: number; settings: string }>(
    "SELECT id, settings FROM runs",
  );
  const update = project.prepare("UPDATE runs SET settings = ? WHERE id = ?");
  for (const { id, settings } of runs.all()) {
    update.run(JSON.stringify(change(JSON.parse(settings) as never)), id);
  }
}
