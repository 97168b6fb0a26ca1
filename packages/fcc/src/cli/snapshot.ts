import { problems } from "../problems.ts";
import { hasErrors, printDiagnostics } from "../report/terminal.ts";
import { usageError } from "./options.ts";
import { openWorkbench, readGivenFile, type WorkbenchFlags } from "./workbench.ts";

export async function snapshot(file: string, flags: WorkbenchFlags): Promise<number> {
  readGivenFile(file);
  const { session, root, keyOf } = await openWorkbench(flags, [file], file);
  const key = keyOf(file);
  const definition = key?.startsWith("StructureDefinition/") ? session.ctx.resource(key) : undefined;
  const diagnostics = [...session.diagnostics(), ...session.missingPackages()];
  if (definition?.snapshot) console.log(JSON.stringify(definition, null, 2));
  else if (!definition && !hasErrors(diagnostics)) throw usageError(`${file} is not a StructureDefinition.`);
  else if (!hasErrors(diagnostics)) diagnostics.push({ ...problems["no-snapshot"](), resource: key });
  printDiagnostics(diagnostics, root, true);
  return hasErrors(diagnostics) ? 1 : 0;
}
