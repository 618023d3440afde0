/** The analysis that is being edited, and the files that its tables came in. */

import { hash } from "node:crypto";
import { LRUCache } from "lru-cache";
import { type Draft, draftSchema } from "../input/analysis/draft.ts";
import { fail } from "../common/problem.ts";
import type { Project } from "./open.ts";

export interface SavedDraft {
  draft: Draft;
  /** Counts the saves. */
  revision: number;
}

/**
 * Tables that have been added, by project and digest. One enters the file only with a draft that has it, so
 * one that is never used leaves no trace, and no other window's save can clear away one that is on its way.
 */
const offered = new Map<string, Uint8Array>();

/** The tables that were last taken out of drafts. They are kept in memory alone, for an undo. */
const removed = new LRUCache<string, Uint8Array>({ max: 32 });

function keyOf(project: Project, digest: string): string {
  return JSON.stringify([project.name, digest]);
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
    const added = has.difference(had);
    for (const digest of added) {
      project
        .prepare("INSERT OR IGNORE INTO files (digest, bytes) VALUES (?, ?)")
        .run(digest, getFile(project, digest));
    }
    for (const digest of had.difference(has)) {
      removed.set(keyOf(project, digest), getFile(project, digest));
    }
    // Runs have panels of their own. This also clears out what earlier versions stored and never used.
    const { changes } = project
      .prepare("DELETE FROM files WHERE digest NOT IN (SELECT value FROM json_each(?))")
      .run(JSON.stringify([...has]));
    if (changes > 0) project.exec("PRAGMA incremental_vacuum");
    return added;
  });
  for (const digest of save.immediate()) offered.delete(keyOf(project, digest));
  return { draft, revision: revision + 1 };
}

export function digestOf(bytes: Uint8Array): string {
  return hash("sha256", bytes);
}

/** It can be read from now on, and is stored when a draft that has it is saved. */
export function offerFile(project: Project, bytes: Uint8Array): void {
  offered.set(keyOf(project, digestOf(bytes)), bytes);
}

export function getFile(project: Project, digest: string): Uint8Array {
  return (
    offered.get(keyOf(project, digest)) ??
    removed.get(keyOf(project, digest)) ??
    project
      .prepare<[string], Buffer>("SELECT bytes FROM files WHERE digest = ?")
      .pluck()
      .get(digest) ??
    fail("missing-table", "A table is no longer in the project.", {}, "Add its file again.")
  );
}
