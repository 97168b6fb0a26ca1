// Edits a guide 500 times under `fcc dev`. Memory at the end must be within 20% of that after 50 edits.
import { configWith, dev, eventually, scratch } from "../test-support/fcc.ts";
import { manyResources } from "./generated-guide.ts";
import { median } from "./measure.ts";

const probe = `{
  name: "memory",
  configureServer: (server) =>
    server.route("/memory", () => {
      Bun.gc(true);
      return Response.json(process.memoryUsage());
    }),
}`;
const fsh = manyResources(100);
const topic = "input/fsh/topic-3.fsh";
/** Each kind of source in turn, with the page that shows it. */
const edits: ((mark: string) => { page: string; files: Record<string, unknown> })[] = [
  (mark) => ({
    page: "StructureDefinition-Panel3.html",
    files: { [topic]: String(fsh[topic]).replace("A panel of", `${mark} of`) },
  }),
  (mark) => ({
    page: "ValueSet-typed.html",
    files: {
      "input/typed.ts": `import { valueSet } from "fcc";\nexport default valueSet("typed", { description: "${mark}" });`,
    },
  }),
  (mark) => ({
    page: "Patient-plain.html",
    files: { "input/plain.json": { resourceType: "Patient", id: "plain", name: [{ family: mark }] } },
  }),
  (mark) => ({ page: "index.html", files: { "input/pagecontent/index.md": mark } }),
];

const config = configWith(`plugins: [...defaults(), ${probe}],`);
using guide = scratch({ ...fsh, "fcc.config.ts": config });
await using server = await dev(guide);
const rebuilds = (): number => server.log().match(/(Ready|changed): /g)?.length ?? 0;
const until = (holds: () => boolean | Promise<boolean>): Promise<void> =>
  eventually(async () => {
    if (!(await holds())) throw new Error(`fcc dev did not follow an edit:\n${server.log().slice(-2000)}`);
  });

await until(() => rebuilds() > 0);
const samples: NodeJS.MemoryUsage[] = [];
const waits: number[] = [];
for (let count = 1; count <= 500; count++) {
  const mark = `Edit${count}x`;
  const { page, files } = (edits[count % edits.length] as (typeof edits)[number])(mark);
  const [before, started] = [rebuilds(), performance.now()];
  guide.write(files);
  await until(async () => (await server.text(page)).includes(mark));
  waits.push(performance.now() - started);
  await until(() => rebuilds() > before);
  if (count === 50 || count === 500) samples.push(JSON.parse(await server.text("memory")));
}

console.log(`From saving to the page: ${median(waits).toFixed(0)} ms (median)`);
for (const kind of ["heapUsed", "rss"] as const) {
  const [early = 0, late = 0] = samples.map((sample) => sample[kind] / 2 ** 20);
  console.log(
    `${kind}: ${early.toFixed(0)} MB after 50 edits, ${late.toFixed(0)} MB after 500 (×${(late / early).toFixed(2)})`,
  );
  if (late > early * 1.2) process.exitCode = 1;
}
