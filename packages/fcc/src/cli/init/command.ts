import { colors, say, shownPath } from "../../report/terminal.ts";
import { init } from "./index.ts";
import type { InitFlags } from "./settings.ts";

/** How the user started fcc. Without `--no`, npx could fetch the `fcc` on npm, which is someone else's. */
function ownCommand(): string {
  const runner = process.env.npm_config_user_agent ?? "";
  if (runner.startsWith("npm/")) return "npx --no -- fcc";
  return runner.startsWith("bun/") ? "bun run fcc" : "fcc";
}

export async function initCommand(dir: string, flags: InitFlags): Promise<number> {
  const { written, kept, existing } = await init(dir, flags);
  if (existing) say(`This is a guide already, with ${existing} as its config. It gets no new config or sources.`);
  for (const file of written) say(`${colors.green("wrote")} ${file}`);
  for (const file of kept) say(`${colors.yellow("kept")}  ${file} ${colors.dim("(it was there already)")}`);
  const place = shownPath(dir);
  say(`\nNext: ${ownCommand()} dev${place === "." ? "" : ` ${/\s/.test(place) ? `"${place}"` : place}`}`);
  return 0;
}
