import type { Model } from "../model/model.ts";
import type { Schema } from "./keywords.ts";
import { SchemaWriter } from "./schema-writer.ts";

const fileName = (file: string): string => `${file}.schema.json`;

/** Each JSON Schema, by its file's name without the extension. */
export function schemasOf(model: Model): Map<string, Schema> {
  const writer = new SchemaWriter(model, {
    locate: ({ file, name, root }, from) =>
      root ? fileName(file) : `${file === from ? "" : fileName(file)}#/$defs/${name}`,
    nested: model.declarations.filter(({ file, url }) => url && file !== "fhir").map(({ value }) => value.type),
  });
  for (const declaration of model.declarations) writer.refTo(declaration);
  const files = Map.groupBy(writer.definitions(), ({ file }) => file);
  files.getOrInsert("codes", []);
  const documents = [...files].map(([file, definitions]): [string, Schema] => {
    const inner = definitions.filter(({ root }) => !root).map(({ name, schema }) => [name, schema]);
    const document = {
      $schema: "https://json-schema.org/draft/2020-12/schema",
      // Relative, so that the files find one another wherever they are put.
      $id: fileName(file),
      ...definitions.find(({ root }) => root)?.schema,
      ...(inner.length > 0 && { $defs: Object.fromEntries(inner) }),
    };
    return [file, document];
  });
  return new Map(documents);
}
