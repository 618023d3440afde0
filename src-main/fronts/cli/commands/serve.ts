import path from "node:path";
import type { Command } from "commander";
import { untilStopped } from "../execute.ts";
import { addJsonOption, type OutputFlags, wholeNumber } from "../options.ts";
import { print, printJson } from "../output.ts";

export function addServe(program: Command): void {
  addJsonOption(program.command("serve"))
    .description("serve the app to a browser on this computer, until Ctrl-C")
    .argument("[file]", "a project or an analysis to open")
    .option(
      "--port <n>",
      "the port to listen on (default: any that is free)",
      wholeNumber(0, 65_535),
    )
    .option("--open", "open the address in the default browser")
    .action(
      async (file: string | undefined, flags: OutputFlags & { port?: number; open?: boolean }) => {
        // Loaded here, to keep the other commands quick to start.
        const { serve } = await import("../../server/serve.ts");
        const stopped = untilStopped();
        const served = await serve(flags.port ?? 0);
        const url =
          served.url +
          (file ? `#/open?${new URLSearchParams({ path: path.resolve(file) }).toString()}` : "");
        if (flags.json) printJson({ url });
        else print(`Panelfit is at ${url}`);
        // With no browser to open, the printed address is enough.
        if (flags.open) await (await import("open")).default(url).catch(() => undefined);
        await stopped;
        await served.close();
      },
    );
}
