/** Types only, since the sandboxed preload can load no file of ours. */

/** What the preload asks of the main process. */
export type Question = "choose-path" | "take-commands" | "show-project" | "set-theme";

/** What the main process tells the preload. */
export type Notice = "commands-waiting";
