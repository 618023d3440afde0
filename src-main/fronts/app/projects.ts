/** Making and opening projects. */

import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { type Draft, emptyDraft } from "../../input/analysis/draft.ts";
import { freeName, isNameForWindows } from "../../input/analysis/file-names.ts";
import { fail, messageOf } from "../../common/problem.ts";
import { findDraft, saveDraft, type SavedDraft } from "../../project/drafts.ts";
import { type Project, withProject } from "../../project/open.ts";
import { listRuns } from "../../project/runs.ts";
import { draftOfRun } from "../../workspace/restore.ts";
import { importAnalysis } from "../../workspace/transfer.ts";
import { projectsFolder, rememberProject } from "./preferences.ts";

const EXTENSION = ".panelfit";

/** A path in the projects' folder that nothing has yet. */
export function freePath(name: string): string {
  const inFolder = (file: string): string => path.join(projectsFolder(), file);
  return inFolder(freeName(name + EXTENSION, (file) => existsSync(inFolder(file))));
}

export function createEmptyProject(chosen: string): Promise<string> {
  const file = path.resolve(chosen.toLowerCase().endsWith(EXTENSION) ? chosen : chosen + EXTENSION);
  if (/^\s*\./.test(path.basename(file))) {
    const message = "A project needs a name, and one that does not begin with a dot.";
    fail("bad-project", message, {}, "Type its name after the folder.");
  }
  if (process.platform === "win32" && !isNameForWindows(path.basename(file))) {
    fail("bad-project", "Windows does not allow this name.", { file }, "Choose another.");
  }
  return createProject(file, () => emptyDraft(path.parse(file).name));
}

export function createProjectFrom(
  analysis: string,
  name = path.parse(analysis).name,
): Promise<string> {
  return createProject(freePath(name), (project) => importAnalysis(project, analysis));
}

async function createProject(file: string, fill: (project: Project) => Draft): Promise<string> {
  try {
    if (path.dirname(file) === projectsFolder()) mkdirSync(projectsFolder(), { recursive: true });
    writeFileSync(file, "", { flag: "wx" });
  } catch (thrown) {
    const reasons: Record<string, string | undefined> = {
      EEXIST: "There is already a file of this name. It has been left as it was.",
      ENOENT: "The project's folder does not exist.",
    };
    const reason = reasons[(thrown as NodeJS.ErrnoException).code ?? ""];
    fail(
      "bad-project",
      reason ?? `The project cannot be made: ${messageOf(thrown)}`,
      { file },
      "Choose another name or folder.",
    );
  }
  try {
    await withProject(file, "create", (project) => saveDraft(project, fill(project), 0));
  } catch (thrown) {
    rmSync(file, { force: true });
    throw thrown;
  }
  return file;
}

/** A project from the command line has no draft, and gets that of its latest run. */
export function openDraft(project: Project): SavedDraft {
  const found = findDraft(project);
  if (found) return found;
  const latest = listRuns(project).findLast(({ kind }) => kind === "fit");
  const draft = latest ? draftOfRun(project, latest.id) : emptyDraft(path.parse(project.name).name);
  return saveDraft(project, draft, 0);
}

/** Opens it for editing, and so puts it among the recent projects. */
export function enterProject(project: Project): SavedDraft {
  const saved = openDraft(project);
  rememberProject(project.name, saved.draft.title);
  return saved;
}

/** Gives the new revision. */
export function storeDraft(project: Project, { draft, revision }: SavedDraft): number {
  const isRenamed = draft.title !== draftOf(project).title;
  const saved = saveDraft(project, draft, revision);
  if (isRenamed) rememberProject(project.name, draft.title);
  return saved.revision;
}

export function draftOf(project: Project): Draft {
  return openDraft(project).draft;
}
