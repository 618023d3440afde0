import { DARK, LIGHT, type Palette } from "../../src-main/figures/style.ts";
import { theme } from "../state/theme.svelte.ts";

export function palette(): Palette {
  return theme.isDark ? DARK : LIGHT;
}
