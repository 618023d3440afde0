import { execFileSync } from "node:child_process";
import { freemem } from "node:os";
import { getHeapStatistics } from "node:v8";
import { afterEach, expect, test, vi } from "vitest";
import { releaseGarbage, requireMemory } from "../../src-main/engine/memory.ts";

vi.mock("node:os", async (original) => ({
  ...(await original()),
  totalmem: () => 64e9,
  freemem: vi.fn(() => 60e9),
}));
vi.spyOn(process, "constrainedMemory").mockReturnValue(0);
afterEach(() => delete process.versions.electron);

test.skipIf(process.platform === "darwin")("what other programs hold is not taken for free", () => {
  expect(() => requireMemory(9e9, "particles")).not.toThrow();
  freemem.mockReturnValueOnce(8e9);
  expect(() => requireMemory(9e9, "particles")).toThrow("more than is free");
  freemem.mockReturnValueOnce(1e8);
  expect(() => requireMemory(5e8, "particles")).not.toThrow();
});

test("the desktop app refuses one piece of over 2 GiB, and takes many smaller ones", () => {
  process.versions.electron = "45.0.0";
  expect(() => requireMemory(9e9, "particles", 1e9)).not.toThrow();
  expect(() => requireMemory(9e9, "particles", 3e9)).toThrow("larger pieces");
});

test.runIf(process.platform === "linux")("a limit on the address space counts", () => {
  const source = new URL("../../dist/engine/memory.js", import.meta.url).href;
  const script = `import(process.argv[1]).then(({ requireMemory }) => requireMemory(9e9, "")).catch(({ message }) => console.log(message))`;
  const printed = execFileSync("sh", [
    "-c",
    'ulimit -v 8000000; exec "$@"',
    "sh",
    process.execPath,
    "-e",
    script,
    source,
  ]);
  expect(String(printed)).toContain("more than Panelfit can have here");
});

test("garbage is given back", () => {
  const used = () => getHeapStatistics().used_heap_size;
  const held = [Array.from({ length: 3e6 }, (_, index) => ({ index }))];
  const before = used();
  held.pop();
  releaseGarbage();
  expect(used()).toBeLessThan(before - 50e6);
});
