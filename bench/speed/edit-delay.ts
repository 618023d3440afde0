/** The time in Chromium from a key that changes the measles model to the picture of its new simulation. */

import { median } from "../../src-main/common/quantile.ts";
import { openApp } from "../browser.ts";

const TARGET_MILLISECONDS = 100;
const EDITS = 21;

/** It runs in the page, so that the driver's own delays are left out. */
const WATCH = `{
  const plots = document.querySelector(".plots canvas").getContext("2d");
  const { stroke } = plots;
  let pressed;
  document.addEventListener("keydown", (event) => (pressed = event.timeStamp), true);
  plots.stroke = function (...path) {
    const since = pressed;
    pressed = undefined;
    if (since) requestAnimationFrame(() => report(performance.now() - since));
    stroke.apply(this, path);
  };
}`;

await using app = await openApp();
const { page, button, go } = app;
const delays: number[] = [];
await page.exposeFunction("report", (delay: number) => delays.push(delay));
await button(/measles/i).click();
await go("Model");
await page.locator(".plots canvas").first().waitFor();
await page.locator(".cm-content").hover();
await page.mouse.wheel(0, 900);
// The keys add and remove a digit in the midst of this number.
await page.getByText("0.7589", { exact: true }).click();
await page.waitForTimeout(1000);
await page.evaluate(WATCH);
for (let edit = 0; edit < EDITS; edit++) {
  await page.keyboard.press(edit % 2 === 0 ? "1" : "Backspace");
  await page.waitForTimeout(600);
}
const typical = median(delays) ?? NaN;
const range = [Math.min(...delays), Math.max(...delays)].map((delay) => delay.toFixed(0));
console.log(`Median of ${delays.length} edits: ${typical.toFixed(0)} ms (${range.join(" to ")}).`);
if (delays.length !== EDITS || typical > TARGET_MILLISECONDS) process.exitCode = 1;
