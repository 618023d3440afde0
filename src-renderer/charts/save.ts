/** A chart as a file. */

import type { Plot } from "../../src-main/presentation/figures/description.ts";
import { call } from "../state/api.ts";
import { theme } from "../state/theme.svelte.ts";

export async function saveChart(plot: Plot, name: string, format: "png" | "svg"): Promise<void> {
  const { type, base64 } = await call("drawPlot", { plot, format, isDark: theme.isDark });
  const bytes = Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0));
  const href = URL.createObjectURL(new Blob([bytes], { type }));
  const words = name.replace(/[^\p{L}\p{N}_]+/gu, " ").trim();
  const download = `${words.slice(0, 80)}.${format}`;
  Object.assign(document.createElement("a"), { href, download }).click();
  // The desktop asks where to save before it reads.
  setTimeout(() => URL.revokeObjectURL(href), 600_000);
}
