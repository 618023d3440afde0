/** The analysis that is being edited, and the files that its tables came in. */

import { hash } from "node:crypto";
import { type Draft, draftSchema } from "../analysis/draft.ts";
import { fail } from "../problems/problem.ts";
import type { Project } from "./open.ts";

export interface SavedDraft {
  draft: Draft;
  /** Counts the saves. */
  revision: number;
}

/** A project that only the command line has used has none. */
export function findDraft(project: Project): SavedDraft | undefined {
  const row = project
    .prepare<[], { revision: number; content: string }>("SELECT revision, content FROM draft")
    .get();
  return row && { draft: draftSchema.parse(JSON.parse(row.content)), revision: row.revision };
}

/** `revision` is the one that was edited, or 0 for the first draft. */
export function saveDraft(project: Project, draft: Draft, revision: number): SavedDraft {
  const digestsOf = (of?: Draft): Set<string> => new Set(of?.tables.map(({ digest }) => digest));
  // A table that is removed may hold personal details, which must not stay in the file's free pages.
  project.pragma("secure_delete = ON");
  const save = project.transaction(() => {
    const before = findDraft(project);
    if ((before?.revision ?? 0) !== revision) {
      fail(
        "edited-elsewhere",
        "This project has been edited in another window.",
        {},
        "Choose which version to keep.",
      );
    }
    project
      .prepare("INSERT OR REPLACE INTO draft (id, revision, content) VALUES (1, ?, ?)")
      .run(revision + 1, JSON.stringify(draft));
    const [had, has] = [digestsOf(before?.draft), digestsOf(draft)];
    for (const digest of has.difference(had)) getFile(project, digest);
    for (const digest of had.difference(has)) {
      project.prepare("DELETE FROM files WHERE digest = ?").run(digest);
    }
  });
  save.immediate();
  return { draft, revision: revision + 1 };
}

export function digestOf(bytes: Uint8Array): string {
  return hash("sha256", bytes);
}

export function insertFile(project: Project, bytes: Uint8Array): void {
  project
    .prepare("INSERT OR IGNORE INTO files (digest, bytes) VALUES (?, ?)")
    .run(digestOf(bytes), bytes);
}

export function getFile(project: Project, digest: string): Buffer {
  return (
    project
      .prepare<[string], Buffer>("SELECT bytes FROM files WHERE digest = ?")
      .pluck()
      .get(digest) ??
    fail("missing-table", "A table is no longer in the project.", {}, "Add its file again.")
  );
}
