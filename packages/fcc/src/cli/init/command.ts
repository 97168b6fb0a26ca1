import { colors, say, shownPath } from "../../report/terminal.ts";
import { init } from "./index.ts";
import type { InitFlags } from "./settings.ts";

export async function initCommand(dir: string, flags: InitFlags): Promise<number> {
  const { written, kept, existing } = await init(dir, flags);
  if (existing) say(`This is a guide already, with ${existing} as its config. It gets no new config or sources.`);
  for (const file of written) say(`${colors.green("wrote")} ${file}`);
  for (const file of kept) say(`${colors.yellow("kept")}  ${file} ${colors.dim("(it was there already)")}`);
  const place = shownPath(dir);
  say(`\nNext: fcc dev${place === "." ? "" : ` ${/\s/.test(place) ? `"${place}"` : place}`}`);
  return 0;
}
