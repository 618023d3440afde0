/** The options that every command takes, so that a script can give them to all alike. */

import { type Command, Option } from "commander";
import { MOST_THREADS, wholeNumber } from "./options.ts";

const IDLE = "taken by every command, and of no effect on this one";

function commonOptions(): Option[] {
  return [
    new Option("--threads <n>", IDLE).argParser(wholeNumber(1, MOST_THREADS)),
    new Option("--instruction-set <name>", IDLE).choices(["avx512", "avx2", "neon", "portable"]),
  ];
}

/** Adds them to each command under this one that has no use for them. Each has `--json` already. */
export function acceptCommonOptions(command: Command): void {
  if (command.commands.length > 0) {
    command.commands.forEach(acceptCommonOptions);
    return;
  }
  for (const option of commonOptions()) {
    if (command.options.some(({ long }) => long === option.long)) continue;
    // Flags are handed on whole, and what the help calls idle must not reach the engine that way.
    command.addOption(option).hook("preAction", () => {
      command.setOptionValue(option.attributeName(), undefined);
    });
  }
}
