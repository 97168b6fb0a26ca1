import { relay, serverVariable } from "../lsp/relay.ts";
import { type CommonFlags, projectOptions } from "./options.ts";

export async function lsp(root: string, flags: CommonFlags): Promise<number> {
  if (!process.env[serverVariable]) return relay();
  delete process.env[serverVariable];
  const { serve } = await import("../lsp/server.ts");
  serve(root, { project: projectOptions(flags), target: flags.target });
  // The protocol's `exit` ends the process.
  return new Promise(() => {});
}
