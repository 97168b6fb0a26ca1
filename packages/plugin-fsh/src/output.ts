import { defineTask, type Loaded } from "@fcc/core";
import { isObject, type JsonObject, type Resource } from "@fcc/fhir";
import { identity } from "./entities.ts";
import { finished } from "./exports.ts";
import { sushi } from "./load-sushi.ts";
import type { Message, Spot } from "./messages.ts";

export interface Output {
  /** Absent when the export failed, and for an inline instance. */
  loaded?: Loaded;
  messages: Message[];
  writes: Record<string, Spot>;
}

/** The lists in which a position was skipped, with those positions. */
function gapsIn(node: JsonObject, prefix = "", gaps: [string, number[]][] = []): [string, number[]][] {
  for (const [key, value] of Object.entries(node)) {
    if (isObject(value)) gapsIn(value, `${prefix}${key}.`, gaps);
    if (!Array.isArray(value)) continue;
    const extensions = node[`_${key}`] as unknown[] | undefined;
    const skipped: number[] = [];
    value.forEach((item, at) => {
      if (isObject(item)) gapsIn(item, `${prefix}${key}[${at}].`, gaps);
      else if (item === null && !key.startsWith("_") && !extensions?.[at]) skipped.push(at);
    });
    if (skipped.length > 0) gaps.push([prefix + key, skipped]);
  }
  return gaps;
}

/** A package can hold only resources, so an instance of a logical model is published inside one. */
function binaryOf(id: string, instance: JsonObject): Resource {
  const data = Buffer.from(JSON.stringify(instance, null, 2)).toString("base64");
  return { resourceType: "Binary", id, contentType: "application/fhir+json", data };
}

export const output = defineTask("fsh:output", (ctx, handle): Output => {
  const { content, writes, messages: said } = finished(ctx, handle);
  // fcc reports a repeated id itself, with both places.
  const messages = said.filter(({ text }) => !/^Multiple (structure definitions|instances)/.test(text));
  const meta = content?.instanceMeta;
  if (!content || meta?.usage === "Inline") return { messages, writes: {} };
  const json = sushi().toFhirJson(content.published ?? content.json) as Resource;
  const id = ctx.get(identity, handle)?.id as string;
  for (const [path, skipped] of gapsIn(json)) {
    const text = `The array '${path}' in ${id} is missing values at the following indices: ${skipped}`;
    const after = Object.keys(writes).find((written) =>
      written.startsWith(`${path}[${(skipped.at(-1) as number) + 1}]`),
    );
    messages.push({
      severity: "warning",
      code: "missing-item",
      text,
      spot: writes[after ?? ""] ?? { handle, line: 1 },
    });
  }
  const resource = meta?.sdKind === "logical" ? binaryOf(id, json) : json;
  const { title, description } = (meta ?? {}) as Omit<Loaded, "resource">;
  return { loaded: { resource, title, description }, messages, writes };
});
