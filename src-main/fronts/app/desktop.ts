/** What Electron offers the page as `window.desktop`. In a browser there is no such object. */

export const SCREENS = [
  "data",
  "model",
  "parameters",
  "search",
  "queue",
  "results",
  "history",
] as const;
export type Screen = (typeof SCREENS)[number];

export const THEMES = ["system", "light", "dark"] as const;
export type Theme = (typeof THEMES)[number];

export interface PathRequest {
  /** A project to make, a project or analysis file to open, or a folder to export the analysis or results to. */
  purpose: "new" | "open" | "export" | "results";
  defaultPath: string;
}

export type Command =
  | { kind: "new" | "choose" | "export" | "close" }
  | { kind: "open"; path: string }
  | { kind: "screen"; screen: Screen };

export interface Desktop {
  choosePath: (request: PathRequest) => Promise<string | null>;
  /** Commands that were given before the page listened arrive too. */
  onCommand: (listener: (command: Command) => void) => void;
  /** Tells the system which project is open, for its recent documents. */
  showProject: (path: string | null) => void;
  setTheme: (theme: Theme) => void;
}
