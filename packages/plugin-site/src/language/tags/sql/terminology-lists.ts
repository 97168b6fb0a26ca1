import type { Context } from "@fcc/core";
import { objectsIn, type Resource, textsIn } from "@fcc/fhir";
import { pageOf } from "../../../html/links.ts";
import type { Tables } from "./tables.ts";

interface Listed {
  /** 1: the guide defines it. 2: the guide uses it. 3: the same, which in the IG Publisher also counts snapshots. */
  view: number;
  resource: Resource;
  /** `Type/id` for one of the guide's, else the canonical URL. */
  target: string;
}

function listed(ctx: Context, type: string): Listed[] {
  const kind = type === "ValueSet" ? "binding" : "code-system";
  const used = new Set(
    ctx.entries().flatMap(({ key }) => ctx.edgesFrom(key).flatMap((edge) => (edge.kind === kind ? edge.to : []))),
  );
  const inView = (view: number, targets: string[]): Listed[] =>
    targets.flatMap((target) => {
      const resource = ctx.transformed(target) ?? (ctx.resolve(target, type) as Resource | undefined);
      return resource ? { view, resource, target } : [];
    });
  return [
    ...inView(
      1,
      ctx.entries(type).map(({ key }) => key),
    ),
    ...inView(2, [...used].sort()),
    ...inView(3, [...used].sort()),
  ];
}

function tablesFor(type: "CodeSystem" | "ValueSet"): Tables {
  const keyOf = (ctx: Context, key: string): number | undefined =>
    ctx.entries().findIndex((entry) => entry.key === key) + 1 || undefined;
  const table = (columns: string, rows: (member: Listed, ctx: Context) => unknown[][]): Tables[string] => [
    `${type}ListKey ${columns}`,
    ({ ctx }) => listed(ctx, type).flatMap((member, at) => rows(member, ctx).map((row) => [at + 1, ...row])),
  ];
  const common: Tables = {
    [`${type}List`]: table(
      "ViewType ResourceKey Url Version Status Name Title Description",
      ({ view, target, resource }, ctx) => [
        [
          view,
          keyOf(ctx, target),
          ...["url", "version", "status", "name", "title", "description"].map((name) => resource[name]),
        ],
      ],
    ),
    [`${type}ListOIDs`]: table("OID", ({ resource }) =>
      objectsIn(resource.identifier).flatMap(({ value }) =>
        String(value).startsWith("urn:oid:") ? [[String(value).slice(8)]] : [],
      ),
    ),
    [`${type}ListRefs`]: table("Type Id ResourceKey Title Web", ({ target }, ctx) =>
      ctx.edgesTo(target).flatMap(({ from }) => {
        const user = ctx.entry(from);
        return user
          ? [[user.resourceType, user.id, keyOf(ctx, from), ctx.describe(from).title, pageOf(ctx, user)]]
          : [];
      }),
    ),
  };
  const systems = ({ resource }: Listed): string[][] =>
    [...new Set(objectsIn(objectsIn(resource.compose)[0]?.include).flatMap(({ system }) => textsIn(system)))].map(
      (url) => [url],
    );
  return type === "ValueSet" ? { ...common, ValueSetListSystems: table("URL", systems) } : common;
}

/** The code systems and value sets that the guide defines or uses (HL7's DBBuilder.addToCSList and addToVSList). */
export const terminologyLists: Tables = { ...tablesFor("CodeSystem"), ...tablesFor("ValueSet") };
