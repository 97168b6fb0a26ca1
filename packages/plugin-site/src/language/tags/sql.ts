import type { SQLQueryBindings } from "bun:sqlite";
import { join } from "node:path";
import { type Context, defineTask } from "@fcc/core";
import { type CodeSystem, type Concept, choiceValue, type JsonObject, objectsIn } from "@fcc/fhir";
import { pageOf } from "../../html/links.ts";
import type { Answer, Job } from "./run-query.ts";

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

const maxSeconds = 10;

const answers = defineTask("site:sql", (ctx, sql): Answer => {
  // Other statements, such as ATTACH and VACUUM INTO, reach files.
  if (!/^\s*(select|with)\b/i.test(sql)) return { error: "only a SELECT can be run." };
  const named = Object.entries(tables).filter(([name]) => new RegExp(`\\b${name}\\b`, "i").test(sql));
  const job: Job = {
    sql,
    tables: named.map(([name, [columns, rows]]) => ({
      name,
      columns: columns.split(" "),
      rows: rows(ctx, sql).map((row) => row.map(binding)),
    })),
  };
  // In the guide's folder, Bun would read the guide's bunfig.toml and .env.
  const { stdout, success, exitedDueToTimeout } = Bun.spawnSync(
    [process.execPath, join(import.meta.dir, "run-query.ts")],
    {
      cwd: import.meta.dir,
      env: { SystemRoot: process.env.SystemRoot },
      stdin: Buffer.from(JSON.stringify(job)),
      timeout: maxSeconds * 1000,
      killSignal: "SIGKILL",
    },
  );
  if (exitedDueToTimeout)
    return { error: `it runs for more than ${maxSeconds} s. A recursive query needs a WHERE or LIMIT that ends it.` };
  return success ? JSON.parse(stdout.toString()) : { error: "SQLite stopped without an answer." };
});

/** The rows of a `SELECT` over the guide. Only the tables that it names are filled. */
export function query(ctx: Context, sql: string): JsonObject[] {
  const answer = ctx.get(answers, sql);
  if ("error" in answer) throw new Error(answer.error);
  return answer.rows;
}
