import { init } from "../init/index.ts";
import { colors, say, shownPath } from "../report/terminal.ts";

export async function initCommand(dir: string, flags: Parameters<typeof init>[1]): Promise<number> {
  const { written, kept } = await init(dir, flags);
  for (const file of written) say(`${colors.green("wrote")} ${file}`);
  for (const file of kept) say(`${colors.yellow("kept")}  ${file} ${colors.dim("(it was there already)")}`);
  say(`\nNext: fcc dev ${shownPath(dir) === "." ? "" : shownPath(dir)}`.trimEnd());
  return 0;
}
