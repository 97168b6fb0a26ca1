import { label } from "@fcc/core";
import { objectsIn, type Resource } from "@fcc/fhir";
import { badge, code } from "../../html/blocks.ts";
import { join } from "../../html/template.ts";
import { stackingTable } from "../shared/markup.ts";
import { dataValue } from "../shared/value.ts";
import type { View } from "../view.ts";

interface NamingSystem extends Resource {
  uniqueId?: {
    type?: string;
    value?: string;
    preferred?: boolean;
    authoritative?: boolean;
    comment?: string;
    period?: { start?: string; end?: string };
  }[];
}

export const namingSystemView: View<NamingSystem> = (system, ctx) => {
  const rows = objectsIn(system.uniqueId).map(({ type, value, preferred, authoritative, period, comment }) => [
    type,
    join(
      [
        code(value),
        preferred && badge(label("preferred"), "good"),
        authoritative && badge(label("authoritative"), "accent"),
      ],
      " ",
    ),
    join(
      [
        period?.start && label("from {date}", { date: period.start }),
        period?.end && label("until {date}", { date: period.end }),
      ],
      " ",
    ),
    comment,
  ]);
  return {
    facts: [
      ["Kind", system.kind],
      ["Identifier type", dataValue(ctx, system.type)],
      ["Responsible", system.responsible],
      ["Usage", system.usage],
    ],
    sections: [
      { id: "content", title: "Identifiers", body: stackingTable(["Type", "Value", "Period", "Comment"], rows) },
    ],
  };
};
