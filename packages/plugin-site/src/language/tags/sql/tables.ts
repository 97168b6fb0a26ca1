import type { Context } from "@fcc/core";
import {
  type CodeSystem,
  type Concept,
  choiceValue,
  extensionValue,
  type JsonObject,
  objectsIn,
  type Resource,
} from "@fcc/fhir";
import { canonicalPage, pageOf } from "../../../html/links.ts";
import { terminologyLists } from "./terminology-lists.ts";

type Row = unknown[];

/** What a query runs over. `borrowed` are the dependencies' code systems that it asks for. */
export interface Subject {
  ctx: Context;
  sql: string;
  borrowed: Resource[];
}

export type Tables = Record<string, [columns: string, rows: (subject: Subject) => Row[]]>;

/** A resource's `Key` is its position among the guide's. */
function resourcesOf<Shown = JsonObject>({ ctx, borrowed }: Subject, type: string): [key: number, resource: Shown][] {
  const own = ctx.entries().map((entry) => (entry.resourceType === type ? ctx.transformed(entry.key) : undefined));
  return [...own, ...borrowed].flatMap((resource, at) =>
    resource?.resourceType === type ? [[at + 1, resource as Shown]] : [],
  );
}

function conceptsOf(subject: Subject): { key: number; resource: number; parent?: number; concept: Concept }[] {
  const all: ReturnType<typeof conceptsOf> = [];
  const add = (concepts: Concept[] | undefined, resource: number, parent?: number): void => {
    for (const concept of concepts ?? [])
      add(concept.concept, resource, all.push({ key: all.length + 1, resource, parent, concept }));
  };
  for (const [key, { concept }] of resourcesOf<CodeSystem>(subject, "CodeSystem")) add(concept, key);
  return all;
}

const numbered = (rows: Row[]): Row[] => rows.map((row, at) => [at + 1, ...row]);

function resourceRow(facts: Resource, page: string | undefined, whole: unknown): Row {
  const pick = (names: string): unknown[] => names.split(" ").map((name) => facts[name]);
  return [
    ...[facts.resourceType, 0, facts.id, page],
    ...pick(
      "url version status date name title experimental realm description purpose copyright copyrightLabel derivation",
    ),
    extensionValue(facts, "structuredefinition-standards-status"),
    ...pick("kind type baseDefinition content supplements"),
    whole ? JSON.stringify(whole) : undefined,
  ];
}

/** The tables of the IG Publisher's `package.db`: their columns, and their rows for a query. */
export const tables: Tables = {
  ...terminologyLists,
  Metadata: [
    "Key Name Value",
    ({ ctx: { config, target } }) =>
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
    "Key Type Custom Id Web Url Version Status Date Name Title Experimental Realm Description Purpose Copyright CopyrightLabel derivation standardStatus kind sdType base content supplements Json",
    ({ ctx, sql, borrowed }) => {
      // `count(*)` does not need every resource as text.
      const wantsJson = /json|(?<!\()\*/i.test(sql);
      const own = ctx.entries().map((entry) => {
        const { title, description } = ctx.describe(entry.key);
        const { resourceType, id, key, url } = entry;
        const facts = (url ? ctx.transformed(key) : undefined) ?? { resourceType, id, name: title };
        return resourceRow({ title, ...facts, description }, pageOf(ctx, entry), wantsJson && ctx.resource(key));
      });
      return numbered([
        ...own,
        ...borrowed.map((each) => resourceRow(each, canonicalPage(ctx, each.url), wantsJson && each)),
      ]);
    },
  ],
  Properties: [
    "Key ResourceKey Code Uri Description Type",
    (subject) =>
      numbered(
        resourcesOf(subject, "CodeSystem").flatMap(([key, { property }]) =>
          objectsIn(property).map(({ code, uri, description, type }) => [key, code, uri, description, type]),
        ),
      ),
  ],
  Concepts: [
    "Key ResourceKey ParentKey Code Display Definition",
    (subject) =>
      conceptsOf(subject).map(({ key, resource, parent, concept }) => [
        key,
        resource,
        parent,
        concept.code,
        concept.display,
        concept.definition,
      ]),
  ],
  ConceptProperties: [
    "Key ResourceKey ConceptKey PropertyKey Code Value",
    (subject) => {
      const declared = resourcesOf(subject, "CodeSystem").flatMap(([key, { property }]) =>
        objectsIn(property).map(({ code }) => `${key} ${code}`),
      );
      const keys = new Map(declared.map((name, at) => [name, at + 1]));
      return numbered(
        conceptsOf(subject).flatMap(({ key, resource, concept }) =>
          objectsIn(concept.property).map(({ code, valueCoding, ...rest }) => [
            resource,
            key,
            keys.get(`${resource} ${code}`),
            code,
            (valueCoding as JsonObject | undefined)?.code ?? choiceValue(rest, "value"),
          ]),
        ),
      );
    },
  ],
  Designations: [
    "Key ResourceKey ConceptKey UseSystem UseCode Lang Value",
    (subject) =>
      numbered(
        conceptsOf(subject).flatMap(({ key, resource, concept }) =>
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
    (subject) =>
      numbered(
        resourcesOf(subject, "ConceptMap").flatMap(([key, map]) =>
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
    (subject) =>
      numbered(
        resourcesOf(subject, "ValueSet").flatMap(([key, { url, version }]) =>
          (subject.ctx.expand(String(url))?.codes ?? []).map((coding) => [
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
