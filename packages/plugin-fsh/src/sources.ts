import { type Context, defineTask } from "@fcc/core";
import { sushi } from "./load-sushi.ts";
import { problems } from "./problems.ts";
import { type Block, exportedKinds, type Kind, splitIntoBlocks } from "./syntax/blocks.ts";
import { applyConditions } from "./syntax/conditions.ts";

/** Names a block without saying where in its file it stands: `Profile MyPatient 0 input/fsh/patient.fsh`. */
export type Handle = string;

export function partsOf(handle: Handle): { kind: Kind; name: string; file: string } {
  const [kind, name = "", , ...file] = handle.split(" ");
  return { kind: kind as Kind, name, file: file.join(" ") };
}

export const isValid = (entity: string): boolean => sushi().treeOf(entity) !== undefined;

const blocksIn = defineTask(
  "fsh:split",
  (ctx, file): Map<Handle, Block> => {
    const chosen = applyConditions(ctx.readText(file) ?? "", ctx.target);
    for (const { line, message } of chosen.faults) ctx.report(problems.condition(message), { file, line });
    const { blocks, faults } = splitIntoBlocks(chosen.text, isValid);
    for (const { message, ...place } of faults) ctx.report(problems.syntax(message), { file, ...place });
    const repeats = new Map<string, number>();
    return new Map(
      blocks.map((block) => {
        const heading = `${block.kind} ${block.name}`;
        const repeat = repeats.get(heading) ?? 0;
        repeats.set(heading, repeat + 1);
        return [`${heading} ${repeat} ${file}`, block];
      }),
    );
  },
  { transient: true },
);

const blockOf = (ctx: Context, handle: Handle): Block | undefined =>
  ctx.get(blocksIn, partsOf(handle).file).get(handle);

export const handlesIn = defineTask("fsh:handles", (ctx, file): Handle[] => [...ctx.get(blocksIn, file).keys()]);

/** Everything but a report's place is made from this, and so survives when the block moves. */
export const textOf = defineTask("fsh:text", (ctx, handle) => blockOf(ctx, handle)?.text ?? "");

export const lineOf = defineTask("fsh:line", (ctx, handle) => blockOf(ctx, handle)?.line ?? 1);

/** SUSHI walks folders depth first, so `a/z.fsh` comes before `a.fsh`. */
const compareFiles = (a: string, b: string): number => (a.replaceAll("/", "\0") < b.replaceAll("/", "\0") ? -1 : 1);

export function filesOf(ctx: Context): string[] {
  return ctx.sourceFiles("fsh").toSorted(compareFiles);
}

const headings = defineTask(
  "fsh:headings",
  (ctx) => {
    const handles = filesOf(ctx).flatMap((file) => ctx.get(handlesIn, file));
    return {
      byHeading: Map.groupBy(handles, (handle) => handle.split(" ", 2).join(" ")),
      position: new Map(handles.map((handle, at) => [handle, at])),
    };
  },
  { transient: true },
);

const firstWithHeading = defineTask("fsh:first", (ctx, heading) => ctx.get(headings).byHeading.get(heading)?.[0]);

/** The block that defines a name. Any later one of the same kind is skipped. */
export function definitionOf(ctx: Context, kind: Kind, name: string): Handle | undefined {
  return ctx.get(firstWithHeading, `${kind} ${name}`);
}

/** The blocks of a kind that are in use, in order. */
export const allOfKind = defineTask("fsh:kind", (ctx, kind): Handle[] =>
  [...ctx.get(headings).byHeading].flatMap(([heading, [first]]) =>
    first && heading.startsWith(`${kind} `) ? first : [],
  ),
);

const comesFirst = defineTask("fsh:order", (ctx, pair) => {
  const { position } = ctx.get(headings);
  const [a = 0, b = 0] = pair.split("\0").map((handle) => position.get(handle));
  return a < b;
});

/** Whether SUSHI's turn for `a` comes before its turn for `b`. */
export function precedes(ctx: Context, a: Handle, b: Handle): boolean {
  const [first = 0, second = 0] = [a, b].map((handle) =>
    (exportedKinds as readonly Kind[]).indexOf(partsOf(handle).kind),
  );
  return first === second ? ctx.get(comesFirst, `${a}\0${b}`) : first < second;
}
