import type { SQLQueryBindings } from "bun:sqlite";
import { type Context, defineTask } from "@fcc/core";
import { type CodeSystem, type Concept, choiceValue, type JsonObject, objectsIn } from "@fcc/fhir";
import { pageOf } from "../../html/links.ts";

const maxRows = 100_000;

type Row = unknown[];

/** A resource's `Key` is its position among the guide's. */
function resourcesOf<Shown = JsonObject>(ctx: Context, type: string): [key: number, resource: Shown][] {
  return ctx.entries().flatMap((entry, at) => {
    const resource = entry.resourceType === type ? ctx.transformed(entry.key) : undefined;
    return resource ? [[at + 1, resource as Shown]] : [];
  });
}

function conceptsOf(ctx: Context): { key: number; resource: number; parent?: number; concept: Concept }[] {
  const all: ReturnType<typeof conceptsOf> = [];
  const add = (concepts: Concept[] | undefined, resource: number, parent?: number): void => {
    for (const concept of concepts ?? [])
      add(concept.concept, resource, all.push({ key: all.length + 1, resource, parent, concept }));
  };
  for (const [key, { concept }] of resourcesOf<CodeSystem>(ctx, "CodeSystem")) add(concept, key);
  return all;
}

const numbered = (rows: Row[]): Row[] => rows.map((row, at) => [at + 1, ...row]);

/** The tables of the IG Publisher's `package.db`: their columns, and their rows for a query. */
const tables: Record<string, [columns: string, rows: (ctx: Context, sql: string) => Row[]]> = {
  Metadata: [
    "Key Name Value",
    ({ config, target }) =>
      numbered(
        Object.entries({
          canonical: config.canonical,
          igId: config.guide.id,
          igName: config.name,
          igVer: config.version,
          packageId: config.id,
          version: target.fhir,
        }),
      ),
  ],
  Resources: [
    "Key Type Id Web Url Version Status Date Name Title Experimental Description Purpose Copyright CopyrightLabel derivation kind sdType base content supplements Json",
    (ctx, sql) => {
      const wantsJson = /json|\*/i.test(sql);
      return numbered(
        ctx.entries().map((entry) => {
          const { title, description } = ctx.describe(entry.key);
          const own: JsonObject = (entry.url ? ctx.transformed(entry.key) : undefined) ?? { name: title };
          const pick = (names: string): unknown[] => names.split(" ").map((name) => own[name]);
          const rest = pick("purpose copyright copyrightLabel derivation kind type baseDefinition content supplements");
          const json = wantsJson ? JSON.stringify(ctx.resource(entry.key)) : undefined;
          return [
            entry.resourceType,
            entry.id,
            pageOf(ctx, entry),
            ...pick("url version status date name"),
            own.title ?? title,
            own.experimental,
            description,
            ...rest,
            json,
          ];
        }),
      );
    },
  ],
  Properties: [
    "Key ResourceKey Code Uri Description Type",
    (ctx) =>
      numbered(
        resourcesOf(ctx, "CodeSystem").flatMap(([key, { property }]) =>
          objectsIn(property).map(({ code, uri, description, type }) => [key, code, uri, description, type]),
        ),
      ),
  ],
  Concepts: [
    "Key ResourceKey ParentKey Code Display Definition",
    (ctx) =>
      conceptsOf(ctx).map(({ key, resource, parent, concept }) => [
        key,
        resource,
        parent,
        concept.code,
        concept.display,
        concept.definition,
      ]),
  ],
  ConceptProperties: [
    "Key ResourceKey ConceptKey Code Value",
    (ctx) =>
      numbered(
        conceptsOf(ctx).flatMap(({ key, resource, concept }) =>
          objectsIn(concept.property).map(({ code, valueCoding, ...rest }) => [
            resource,
            key,
            code,
            (valueCoding as JsonObject | undefined)?.code ?? choiceValue(rest, "value"),
          ]),
        ),
      ),
  ],
  Designations: [
    "Key ResourceKey ConceptKey UseSystem UseCode Lang Value",
    (ctx) =>
      numbered(
        conceptsOf(ctx).flatMap(({ key, resource, concept }) =>
          (concept.designation ?? []).map(({ use, language, value }) => [
            resource,
            key,
            use?.system,
            use?.code,
            language,
            value,
          ]),
        ),
      ),
  ],
  ConceptMappings: [
    "Key ResourceKey SourceSystem SourceVersion SourceCode Relationship TargetSystem TargetVersion TargetCode",
    (ctx) =>
      numbered(
        resourcesOf(ctx, "ConceptMap").flatMap(([key, map]) =>
          objectsIn(map.group).flatMap((group) =>
            objectsIn(group.element).flatMap(({ code, target }) =>
              objectsIn(target).map((to) => [
                key,
                group.source,
                group.sourceVersion,
                code,
                to.relationship ?? to.equivalence,
                group.target,
                group.targetVersion,
                to.code,
              ]),
            ),
          ),
        ),
      ),
  ],
  ValueSet_Codes: [
    "Key ResourceKey ValueSetUri ValueSetVersion System Version Code Display",
    (ctx) =>
      numbered(
        resourcesOf(ctx, "ValueSet").flatMap(([key, { url, version }]) =>
          (ctx.expand(String(url))?.codes ?? []).map((coding) => [
            key,
            url,
            version,
            coding.system,
            coding.version,
            coding.code,
            coding.display,
          ]),
        ),
      ),
  ],
};

function binding(value: unknown): SQLQueryBindings {
  return value === undefined || value === null ? null : typeof value === "number" ? value : String(value);
}

/** The rows of a `SELECT` over the guide. Only the tables that it names are filled. */
export const query = defineTask("site:sql", (ctx, sql): JsonObject[] => {
  // Other statements, such as ATTACH and VACUUM INTO, reach files.
  if (!/^\s*(select|with)\b/i.test(sql)) throw new Error("only a SELECT can be run.");
  using database = new (require("bun:sqlite") as typeof import("bun:sqlite")).Database(":memory:");
  for (const [name, [names, rows]] of Object.entries(tables)) {
    if (!new RegExp(`\\b${name}\\b`, "i").test(sql)) continue;
    const columns = names.split(" ");
    database.run(
      `CREATE TABLE ${name} (${columns.map((column) => `"${column}" ${column.endsWith("Key") ? "INTEGER" : "TEXT"}`)})`,
    );
    using insert = database.prepare(`INSERT INTO ${name} VALUES (${columns.map(() => "?")})`);
    for (const row of rows(ctx, sql)) insert.run(...row.map(binding));
  }
  database.run("PRAGMA query_only = ON");
  using statement = database.prepare<JsonObject, []>(sql);
  const found: JsonObject[] = [];
  for (const row of statement.iterate())
    if (found.push(row) > maxRows) throw new Error(`it gives more than ${maxRows} rows.`);
  return found;
});
