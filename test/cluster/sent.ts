import path from "node:path";
import { readManifest } from "../../src-main/runs/cluster/folder.ts";
import { panelfitJson } from "../support/command.ts";
import { folderWith, GOMPERTZ } from "../support/files.ts";
import { numbersOf } from "../support/runs.ts";

export const ODD_NAME = `it's "$(touch x)" \`touch y\`; %a é`;

/** Run 1 in a folder for a cluster, with the numbers that it gives on this computer. */
export async function sent(sizes, ...options) {
  const home = folderWith();
  const [file, folder] = [path.join(home, "p.panelfit"), path.join(home, ODD_NAME)];
  const run = (...args) => panelfitJson(home, ...args);
  const fit = [GOMPERTZ, ...`${sizes} --eval-particles 200 --eval-replicates 3`.split(" ")];
  await run("cluster", "fit", ...fit, "--project", file, "--folder", folder, ...options);
  const local = async () => {
    await run("fit", ...fit, "--project", "local.panelfit");
    return numbersOf(path.join(home, "local.panelfit"));
  };
  return { home, file, folder, run, local, stages: readManifest(folder).stages };
}
