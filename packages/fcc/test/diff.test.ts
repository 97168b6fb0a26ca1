import { afterAll, beforeAll, expect, test } from "bun:test";
import { copyFileSync, cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { configWith, run, scratch } from "../../../test-support/fcc.ts";

const fsh = (rules) =>
  `Profile: Person\nParent: Patient\nId: person\n${rules}\n\nInstance: amy\nInstanceOf: Person\n* active = true\n`;
const config = (version, more = "") => configWith(`version: "${version}", ${more}`);
const guide = scratch({
  "fcc.config.ts": config("1.0.0"),
  "input/person.fsh": fsh("* name MS"),
  ".gitignore": "dist\n.fcc\n",
});
const tarball = join(guide.root, "..", "old.tgz");
const git = (...args) =>
  run(
    ["git", "-c", "user.name=A", "-c", "user.email=a@example.org", "-c", "commit.gpgsign=false", ...args],
    guide.root,
  );
const changed = { "fcc.config.ts": config("1.1.0"), "input/person.fsh": fsh("* name MS\n* birthDate 1..1") };

beforeAll(async () => {
  for (const args of [["init"], ["add", "-A"], ["commit", "-m", "First"], ["tag", "v1.0.0"]]) await git(...args);
  expect((await guide.fcc("build")).code).toBe(0);
  copyFileSync(join(guide.root, "dist/r4/package.tgz"), tarball);
  const unpacked = join(guide.packageCache, "org.example.test#1.0.0");
  await new Bun.Archive(await Bun.file(tarball).bytes()).extract(unpacked);
  cpSync(unpacked, join(guide.packageCache, "hl7.fhir.uv.ips#1.0.0"), { recursive: true });
}, 120_000);
afterAll(() => guide[Symbol.dispose]());

test("a guide against its own package has no change", async () => {
  const { code, stdout } = await guide.fcc("diff", "--against", "dist/r4", "--fail-on", "breaking", "--format", "json");
  expect([code, JSON.parse(stdout)]).toMatchObject([0, { changes: [], bump: "none" }]);
});

test.each([tarball, "org.example.test#1.0.0", "v1.0.0"])("against %s", async (against) => {
  guide.write(changed);
  const { code, stdout } = await guide.fcc("diff", "--against", against, "--format", "json");
  expect([code, JSON.parse(stdout)]).toMatchObject([
    0,
    {
      bump: "major",
      changes: [
        {
          resource: "StructureDefinition/person",
          path: "Patient.birthDate",
          kind: "cardinality",
          breaking: true,
          file: "input/person.fsh",
          line: 5,
        },
      ],
      examples: [{ example: "Patient/amy" }],
    },
  ]);
  expect(readdirSync(join(guide.root, ".fcc")).filter((name) => name.startsWith("earlier"))).toEqual([]);
});

test("--fail-on breaking fails until the config accepts the change", async () => {
  guide.write(changed);
  const failed = await guide.fcc("diff", "--against", tarball, "--fail-on", "breaking", "--format", "github");
  expect(failed.code).toBe(1);
  expect(failed.stdout).toMatch(/^::error file=.*input\/person.fsh,line=5,.*Patient.birthDate: It is now required/m);
  guide.write({
    "fcc.config.ts": config(
      "2.0.0",
      'diff: { accept: [{ resource: "StructureDefinition/person", reason: "By law" }] },',
    ),
  });
  const accepted = await guide.fcc("diff", "--against", tarball, "--fail-on", "breaking");
  expect(accepted).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/Accepted: By law.*Patient\/amy.*2.0.0, which is enough/s),
  });
});

test.each([
  ["nowhere", "no such file, folder or git ref"],
  ["org.example.test#9.0.0", "cannot be had"],
  ["input", "neither a FHIR package nor a guide"],
])("--against %s cannot run", async (against, words) => {
  expect(await guide.fcc("diff", "--against", against)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(words),
  });
});

test("the site has the comparisons that can be had, and a warning for the others", async () => {
  const parameters =
    '{ "version-comparison": ["{last}", "0.9.0"], "ips-comparison": "1.0.0", "ipa-comparison": "n/a" }';
  guide.write({
    "fcc.config.ts": config("2.0.0", `parameters: ${parameters},`),
    "input/person.fsh": `${fsh("* birthDate 1..1")}* birthDate = "2000-01-01"\n`,
  });
  const { code, stdout } = await guide.fcc("build", "--format", "json");
  const found = JSON.parse(stdout).diagnostics.filter((each) => /^(diff|site)\//.test(each.code));
  expect([code, found]).toMatchObject([
    0,
    [{ code: "diff/package-missing", severity: "warning", message: expect.stringContaining("0.9.0") }],
  ]);
  const page = guide.read("dist/r4/site/comparison-v1.0.0/index.html");
  expect(page).toMatch(/href="..\/StructureDefinition-person.html".*It is now required.*Patient\/amy/s);
  expect(guide.read("dist/r4/site/ips-comparison-v1.0.0/index.html")).toMatch(/Stricter.*It is now required/s);
  expect(guide.read("dist/r4/site/index.html")).toContain('href="comparison-v1.0.0/index.html"');
});

test("sushi-config.yaml can accept a change too", async () => {
  const accept = "diff:\n  accept:\n    - resource: StructureDefinition/person\n      reason: By law\n";
  using other = scratch({
    "sushi-config.yaml": `id: org.example.test\ncanonical: http://example.org/fhir\nname: Test\nstatus: draft\nversion: 2.0.0\nfhirVersion: 4.0.1\n${accept}`,
    "input/fsh/person.fsh": changed["input/person.fsh"],
  });
  const result = await other.fcc("diff", "--against", tarball, "--fail-on", "breaking");
  expect(result).toMatchObject({ code: 0, stdout: expect.stringContaining("Accepted: By law") });
});
