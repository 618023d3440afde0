/** In one file, since packing rebuilds what the desktop app is made from. */

import { existsSync, readdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { extractAll, listPackage } from "@electron/asar";
import { AppInfo, Packager } from "app-builder-lib";
import { validateConfiguration } from "app-builder-lib/out/util/config/config.js";
import { expect, test } from "vitest";
import config from "../../electron.config.ts";
import { folderWith, ROOT } from "../support/files.ts";
import { expectWorking, run, withoutRust, withRust } from "./user.ts";

test("the package of `npm pack` installs and works with no Rust", async () => {
  const folder = folderWith({ "package.json": "{}" });
  const printed = await run(ROOT, withRust, "npm", "pack", "--json", "--pack-destination", folder);
  const [{ filename, files }] = JSON.parse(printed);
  expect([...new Set(files.map((file) => file.path.split("/")[0]))].sort().join(" ")).toBe(
    "CHANGELOG.md CITATION.cff LICENSE README.md bin dist docs examples package.json",
  );
  await run(folder, withoutRust, "npm", "install", "--prefer-offline", `./${filename}`);
  await expectWorking(folder);
});

test("the installers' configuration meets its schema, which refuses a misspelt key", async () => {
  const logger = { isEnabled: false };
  await expect(validateConfiguration(structuredClone(config), logger)).resolves.toBeUndefined();
  await expect(validateConfiguration({ ...config, asarUnpak: [] }, logger)).rejects.toThrow(
    "asarUnpak",
  );
});

test("a .deb has the home page and the maintainer without which none is made", async () => {
  const packager = new Packager({ projectDir: ROOT, config: structuredClone(config) });
  await packager.validateConfig();
  expect(await new AppInfo(packager, null).computePackageUrl()).toBe("");
  expect(packager.config.linux.maintainer).toBeTruthy();
});

test.skipIf(process.platform !== "linux")(
  "around a stand-in for Electron, the desktop app is packed with all that it needs",
  async () => {
    const [electron, output, app] = [folderWith({ electron: "" }), folderWith(), folderWith()];
    const options = [`-c.electronDist=${electron}`, `-c.directories.output=${output}`];
    const builder = path.join(ROOT, "node_modules/.bin/electron-builder");
    await run(ROOT, process.env, builder, "--dir", "--config=electron.config.ts", ...options);
    const [packed] = readdirSync(output).filter((name) => name.endsWith("unpacked"));
    expect(existsSync(path.join(output, packed, "panelfit-app"))).toBe(true);

    const archive = path.join(output, packed, "resources/app.asar");
    const files = listPackage(archive, { isPack: false });
    expect(files).toEqual(
      expect.arrayContaining([
        "/dist/fronts/electron/main.js",
        "/dist/fronts/electron/preload.cjs",
        "/LICENSE",
      ]),
    );
    const strays = /^\/(test|native|src-|node_modules\/(node|electron|vite)\/)/;
    expect(files.filter((file) => strays.test(file))).toEqual([]);
    const libraries = files.filter((file) => file.endsWith(".node"));
    expect(libraries.join()).toMatch(/panelfit\.node/);
    expect(libraries.join()).toMatch(/better-sqlite3/);
    expect(libraries.filter((file) => !existsSync(`${archive}.unpacked${file}`))).toEqual([]);

    // Far from the checkout's packages, the app's backend must fit an example and export it.
    extractAll(archive, app);
    writeFileSync(path.join(app, "use.js"), USE);
    const env = { ...withoutRust, PANELFIT_HOME: app };
    const backend = pathToFileURL(path.join(app, "dist/fronts/app/backend.js")).href;
    expect(await run(app, env, process.execPath, "use.js", backend)).toBe("200");
    expect(existsSync(path.join(app, "A small outbreak-results-1/results.xlsx"))).toBe(true);
  },
);

const USE = `
const backend = (await import(process.argv[2])).startBackend();
const call = async (name, input) => {
  const request = new Request("http://app/api/" + name, { method: "POST", body: JSON.stringify(input) });
  const response = await backend.fetch(request);
  if (!response.ok) throw new Error(await response.text());
  return response.json();
};
const project = await call("openExample", { name: "A small outbreak" });
const run = await call("startSearch", { project });
while ((await call("queue", { project })).hasWorker) await new Promise((on) => setTimeout(on, 200));
await call("exportRun", { project, run, folder: process.cwd() });
console.log((await backend.fetch(new Request("http://app/"))).status);
await backend.close();
`;
