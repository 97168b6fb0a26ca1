import { relative, resolve, sep } from "node:path";
import type { Diagnostic } from "@fcc/core";

const commands = { error: "error", warning: "warning", info: "notice" };

/** A GitHub Actions annotation. Its file is relative to the repository, which may hold the guide in a subfolder. */
export function annotation({ severity, code, message, file, line, column }: Diagnostic, root: string): string {
  const path =
    file &&
    relative(process.env.GITHUB_WORKSPACE ?? process.cwd(), resolve(root, file))
      .split(sep)
      .join("/");
  const properties = Object.entries({ file: path?.startsWith("../") ? file : path, line, col: column, title: code })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}=${String(value).replace(/[%\r\n:,]/g, encodeURIComponent)}`);
  return `::${commands[severity]} ${properties.join(",")}::${message.replace(/[%\r\n]/g, encodeURIComponent)}`;
}
