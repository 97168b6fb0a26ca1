import { expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import * as fc from "fast-check";
import { configWith, eventually, scratch } from "../../../../test-support/fcc.ts";
import { editor } from "../../../../test-support/lsp.ts";
import { files } from "./guide.ts";

const [profiles, examples, json] = ["input/fsh/profiles.fsh", "input/fsh/examples.fsh", "input/examples/eve.json"];
const eve = files["input/examples/amy.json"].replace("amy", "eve");
const errorsIn = (diagnostics = []) => diagnostics.filter(({ severity }) => severity === 1);
const underlined = (client, file) =>
  errorsIn(client.shown.get(file)).map(({ range }) => client.open(file).getText(range));

test("diagnostics follow the buffers and the disk, the open file first", async () => {
  using guide = scratch(files);
  await using client = await editor(guide, dirname(guide.root));
  await client.settled();

  client.published.length = 0;
  client.open(profiles, `${files[profiles]}* issued 1..1\n* nothing MS\n`);
  await client.settled();
  expect(client.published[0].file).toBe(profiles);
  expect(errorsIn(client.published[0].diagnostics).map(({ code }) => code)).toEqual(["fsh/path"]);
  expect(errorsIn(client.shown.get("input/examples/door.yaml"))[0].message).toContain("issued");

  client.close(profiles);
  client.open("input/fsh/new.fsh", "Instance: unsaved\nInstanceOf: Somebody\n");
  const { version } = client.open("input/pagecontent/index.md", "A [link](nowhere.html).\n\n{% include absent.md %}\n");
  expect((await client.first("input/pagecontent/index.md", version))[0].message).toContain("absent.md");
  client.open("input/profiles/gloss.ts", files["input/profiles/gloss.ts"].replace("subject:", "subjekt:"));
  await client.settled();
  const broken = () =>
    [...client.shown]
      .filter(([, all]) => errorsIn(all).length > 0)
      .map(([file]) => file)
      .sort();
  expect(broken()).toEqual(["input/fsh/new.fsh", "input/pagecontent/index.md", "input/profiles/gloss.ts"]);
  expect(client.shown.get("input/pagecontent/index.md")[0].message).toContain("nowhere.html");
  expect(existsSync(join(guide.root, "input/fsh/new.fsh"))).toBe(false);

  for (const file of broken()) client.close(file);
  guide.write({ [json]: eve.replace("female", "none") });
  await eventually(() => expect(broken()).toEqual([json]));

  // Positions count UTF-16 code units, whatever the line ends.
  const crlf = (text) => text.replaceAll("\n", "\r\n");
  client.open(json, crlf(eve.replace('"gender": "female"', '"name": [{ "text": "😀𝒜" }], "gender": "none"')));
  client.open(examples, crlf(`${files[examples]}/* 😀 */\n* note.text = "😀" 𝒜b\n* nothing = "😀" // no\n`));
  await client.settled();
  expect(underlined(client, json)).toEqual(['"gender": "none"']);
  expect(underlined(client, examples)).toEqual(["𝒜b", '* nothing = "😀"']);
  const position = client.open(json).positionAt(client.open(json).getText().indexOf("gender"));
  expect(client.open(json).getText((await client.ask("hover", json, position)).range)).toBe("gender");

  // The cache that the server leaves has results of unsaved text, which a build must not use.
  await client.exit();
  const { diagnostics } = JSON.parse((await guide.fcc("check", "--format", "json")).stdout);
  expect(diagnostics.filter(({ severity }) => severity === "error").map(({ file }) => file)).toEqual([json]);
}, 120_000);

test("a broken config is a diagnostic, saved or not, and the guide comes back", async () => {
  const config = "id: example\ncanonical: http://example.org/fhir\nname: Example\nstatus: draft\nfhirVersion: 4.0.1\n";
  using guide = scratch({
    "sushi-config.yaml": `${config}title: [`,
    "input/fsh/a.fsh": "Profile: A\nParent: Nothing\n",
  });
  await using client = await editor(guide);
  const codes = async () => {
    await client.settled();
    return [...client.shown].flatMap(([file, all]) => errorsIn(all).map(({ code }) => `${file} ${code}`));
  };
  expect(await codes()).toEqual(["sushi-config.yaml core/bad-config"]);
  expect(await client.ask("hover", "input/fsh/a.fsh", { line: 0, character: 10 })).toBeNull();
  client.open("sushi-config.yaml", config);
  expect(await codes()).toEqual(["input/fsh/a.fsh fsh/not-found"]);
  client.open("sushi-config.yaml", config.replace("4.0.1", "9"));
  expect(await codes()).toContain("sushi-config.yaml core/bad-config");
}, 120_000);

test("only the protocol reaches standard output, and every target is checked", async () => {
  const plugin = `{ name: "loud", async buildStart() {
    console.log("one");
    process.stdout.write("two");
    require("node:fs").writeSync(1, "three");
    Bun.spawnSync([process.execPath, "-e", "console.log('four')"], { stdout: "inherit" });
  } }`;
  const targets = '[{ name: "plain", fhir: "4.0.1" }, { name: "more", fhir: "4.0.1", flags: { more: true } }]';
  using guide = scratch({
    "fcc.config.ts": configWith(`plugins: [${plugin}],`).replace('[{ name: "r4", fhir: "4.0.1" }]', targets),
    "input/a.json": { resourceType: "Patient", id: "a", name: [{ $if: { flag: "nope !" } }] },
  });
  const client = await editor(guide);
  client.open("input/a.fsh", "Instance: b\nInstanceOf: Patient\n// @fcc-if flag more\n* nothing = true\n// @fcc-end\n");
  await client.settled();
  expect(client.shown.get("input/a.fsh").map(({ source, code }) => `${source} ${code}`)).toEqual([
    "fcc (more) fsh/path",
  ]);
  expect(client.shown.get("input/a.json").map(({ source }) => source)).toEqual(["fcc"]);
  expect(await client.exit()).toBe(0);

  let rest = Buffer.concat(client.output.stdout).toString("latin1");
  while (rest) {
    const [header, length] = /^Content-Length: (\d+)\r\n\r\n/.exec(rest);
    expect(JSON.parse(rest.slice(header.length, header.length + Number(length))).jsonrpc).toBe("2.0");
    rest = rest.slice(header.length + Number(length));
  }
  expect(client.output.stderr).toMatch(/one\s*twothreefour/);
}, 120_000);

test("after random edits, the diagnostics are those of fcc check on the same text", async () => {
  const sources = Object.keys(files).filter((file) => /^input\/(?!pagecontent)/.test(file));
  const typed = ['"', "\n", "x", " ", "(", "😀", "\r\n", "#", "\n* issued 1..1\n", "\nProfile: Paint\n", "/*", ""];
  const choice = fc.noBias(fc.nat(2 ** 20));
  const edit = fc.record({
    file: choice,
    at: choice,
    cut: fc.constantFrom(0, 0, 1, 4, 30),
    text: fc.constantFrom(...typed),
    wait: fc.constantFrom(0, 0, 20, 80),
  });
  using guide = scratch(files);
  using copy = scratch(files);
  await using client = await editor(guide);

  const law = fc.property(fc.array(edit, { minLength: 4, maxLength: 8 }), async (edits) => {
    for (const file of sources) client.close(file);
    for (const { file: which, at, cut, text, wait } of edits) {
      const file = sources[which % sources.length];
      // An editor splits neither a surrogate pair nor a CRLF.
      const units = client
        .open(file)
        .getText()
        .match(/\r\n|./gsu);
      const offset = (index) => units.slice(0, index).join("").length;
      client.splice(file, offset(at % units.length), offset((at % units.length) + cut), text);
      await Bun.sleep(wait);
    }
    copy.write(Object.fromEntries(sources.map((file) => [file, client.open(file).getText()])));
    const [{ stdout }] = await Promise.all([copy.fcc("check", "--format", "json", "--no-cache"), client.settled()]);
    const expected = JSON.parse(stdout).diagnostics.map(
      ({ file = "fcc.config.ts", line = 1, column, endColumn, severity, code, message }) => ({
        key: `${file}:${line} ${["", "error", "warning", "info"].indexOf(severity)} ${code} ${message.replaceAll(copy.root, guide.root)}`,
        columns: column && [column - 1, endColumn - 1],
      }),
    );
    // `check` makes no pages, so it has none of their diagnostics.
    const shown = [...client.shown].flatMap(([file, all]) =>
      all
        .filter(({ code }) => !code.startsWith("site/"))
        .map(({ range, severity, code, message }) => ({
          key: `${file}:${range.start.line + 1} ${severity} ${code} ${message}`,
          columns: [range.start.character, range.end.character],
        })),
    );
    expect(shown.map(({ key }) => key).sort()).toEqual(expected.map(({ key }) => key).sort());
    expect(shown).toEqual(expect.arrayContaining(expected.filter(({ columns }) => columns)));
  });
  await fc.assert(law, {
    seed: Number(process.env.FCC_SEED ?? 1),
    numRuns: Number(process.env.FCC_STEPS ?? 4),
    endOnFailure: true,
  });
}, 600_000);
