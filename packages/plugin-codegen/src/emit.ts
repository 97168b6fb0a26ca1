import { type Context, defineTask, type Task } from "@fcc/core";

// The generators are loaded by the tasks that need them, so `fcc --help` and a cached build do without.

/** There is one model for the whole guide, since a name must be unique in all of it. */
const model = defineTask(
  "codegen:model",
  (ctx) => (require("./model/model.ts") as typeof import("./model/model.ts")).modelOf(ctx),
  { transient: true },
);

const modules = defineTask(
  "codegen:modules",
  (ctx) => (require("./typescript/modules.ts") as typeof import("./typescript/modules.ts")).modulesOf(ctx.get(model)),
  { transient: true },
);

const schemas = defineTask(
  "codegen:schemas",
  (ctx) => (require("./schema/documents.ts") as typeof import("./schema/documents.ts")).schemasOf(ctx.get(model)),
  { transient: true },
);

interface Files {
  extension: string;
  /** Each resource of this type gets a file. */
  resourceType: string;
  shared: string[];
  /** The content, by the file's name without its extension. */
  task: Task<string>;
}

const json = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;

const outputs = {
  types: {
    extension: ".ts",
    resourceType: "StructureDefinition",
    shared: ["index", "fhir", "codes", "support"],
    task: defineTask("codegen:module", (ctx, file) => ctx.get(modules).get(file) ?? "export {};\n"),
  },
  schema: {
    extension: ".schema.json",
    resourceType: "StructureDefinition",
    shared: ["fhir", "codes"],
    task: defineTask("codegen:schema", (ctx, file) => json(ctx.get(schemas).get(file) ?? {})),
  },
  openapi: {
    extension: ".openapi.json",
    resourceType: "CapabilityStatement",
    shared: [],
    task: defineTask("codegen:openapi", (ctx, file) => {
      const { openApiOf } = require("./openapi/document.ts") as typeof import("./openapi/document.ts");
      const entry = ctx.entries("CapabilityStatement").find(({ fileStem }) => fileStem === file);
      return json(entry ? openApiOf(entry.key, ctx.get(model), ctx) : {});
    }),
  },
} satisfies Record<string, Files>;

export type Output = keyof typeof outputs;

export function emit(output: Output, dir: string, ctx: Context): void {
  const { extension, resourceType, shared, task } = outputs[output];
  for (const file of [...shared, ...ctx.entries(resourceType).map(({ fileStem }) => fileStem)]) {
    ctx.emitFile({ path: `${dir}/${file}${extension}`, task, argument: file });
  }
}
