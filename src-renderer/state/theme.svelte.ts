import { MediaQuery } from "svelte/reactivity";
import type { Theme } from "../../src-main/fronts/app/desktop.ts";
import { DARK, LIGHT, type Palette } from "../../src-main/presentation/figures/style.ts";
import { desktop } from "./dialogs.svelte.ts";

const systemIsDark = new MediaQuery("prefers-color-scheme: dark");
let chosen = $state<Theme>("system");

export const theme = {
  get chosen(): Theme {
    return chosen;
  },
  set chosen(value: Theme) {
    chosen = value;
    document.documentElement.dataset.theme = value;
    desktop?.setTheme(value);
  },
  get isDark(): boolean {
    return chosen === "system" ? systemIsDark.current : chosen === "dark";
  },
  get palette(): Palette {
    return this.isDark ? DARK : LIGHT;
  },
};
