import type { Edge } from "@fcc/core";
import type { Session } from "@fcc/core/host";

export interface GraphNode {
  /** What edges call it. */
  id: string;
  origin: "guide" | "dependency" | "package" | "unresolved";
  resourceType?: string;
  url?: string;
  file?: string;
  package?: string;
}

export interface GraphView {
  nodes: GraphNode[];
  edges: Edge[];
}

/** The whole graph or, with `why`, the part that depends on one resource. Nothing when that resource is unknown. */
export function graphOf(session: Session, why?: string): GraphView | undefined {
  const { ctx } = session;
  let edges = session.edges();
  let ids = new Set([...ctx.entries().map(({ key }) => key), ...edges.flatMap(({ from, to }) => [from, to])]);
  if (why !== undefined) {
    const found = ctx.find(why);
    const start = ids.has(why) ? why : (found?.guide?.key ?? found?.dependency?.url);
    if (!start) return undefined;
    const incoming = Map.groupBy(edges, ({ to }) => to);
    ids = new Set([start]);
    for (const id of ids) for (const { from } of incoming.get(id) ?? []) ids.add(from);
    edges = [...ids].flatMap((id) => incoming.get(id) ?? []);
  }
  const packages = new Set(edges.filter(({ kind }) => kind === "package").flatMap(({ from, to }) => [from, to]));
  const nodes = [...ids].map((id): GraphNode => {
    const entry = ctx.entry(id);
    if (entry) return { id, origin: "guide", resourceType: entry.resourceType, url: entry.url, file: entry.file };
    if (packages.has(id)) return { id, origin: "package" };
    const dependency = ctx.packages.find(id);
    if (!dependency) return { id, origin: "unresolved", url: id };
    const { name, version } = dependency.package;
    return { id, origin: "dependency", resourceType: dependency.resourceType, url: id, package: `${name}#${version}` };
  });
  return { nodes, edges };
}

export function dotOf({ nodes, edges }: GraphView): string {
  const styles = { guide: "solid", dependency: "dashed", package: "bold", unresolved: "dotted" };
  const quoted = JSON.stringify;
  return [
    "digraph fcc {",
    "  rankdir=LR;",
    "  node [shape=box];",
    ...nodes.map(({ id, origin }) => `  ${quoted(id)} [style=${styles[origin]}];`),
    ...edges.map(({ from, to, kind }) => `  ${quoted(from)} -> ${quoted(to)} [label=${quoted(kind)}];`),
    "}",
  ].join("\n");
}
