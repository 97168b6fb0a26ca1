import { describe, expect, test } from "bun:test";
import * as fs from "node:fs";
import { dirname, join, posix } from "node:path";
import { Boundary } from "@fcc/core";
import * as fc from "fast-check";
import { bin, configWith, dev, eventually, repository, run, scratch } from "../../../test-support/fcc.ts";

const secret = "PLANTED";
/** It is also in base 64, at each of the three offsets. */
const leak = /PLANTED|UExBTlRF|BMQU5URU|QTEFOVEVE/;
const header =
  "id: org.example.test\ncanonical: http://example.org/fhir\nname: Test\nstatus: draft\nfhirVersion: 4.0.1\n";
const patient = (id, family = "Pond") => ({ resourceType: "Patient", id, name: [{ family }] });

/** One of each kind of file that a guide reads. */
const secrets = {
  "a.json": patient("a", secret),
  "broken.json": `{ ${secret}`,
  "a.fsh": `Instance: b\nInstanceOf: Patient\n* name.family = "${secret}"`,
  "a.ts": `import { example } from "fcc";\nexport default example("Patient", { id: "c", name: [{ family: "${secret}" }] });`,
  "index.md": secret,
  "a.liquid": secret,
  "Patient.liquid": secret,
  "a.txt": secret,
  "a.svg": `<svg>${secret}</svg>`,
  "a.css": `.${secret} {}`,
  "a.csv": `name\n${secret}`,
  "a.cql": `library ${secret}`,
  "a.po": `msgid "Test"\nmsgstr "${secret}"`,
  "a.map": `map "http://example.org/${secret}" = "${secret}"`,
  "cql-options.json": `{ "options": ["${secret}"] }`,
  "pagecontent/index.md": secret,
  "menu.xml": `<ul><li>${secret}</li></ul>`,
  "includes/a.html": secret,
  "content/a.txt": secret,
  "package/package.json": { name: "org.example.secret", version: "1.0.0", description: secret },
  "package/a.json": { resourceType: "ValueSet", url: "urn:secret", title: secret },
  "ig.json": { resourceType: "ImplementationGuide", id: "x", url: "http://x.org/ImplementationGuide/x", title: secret },
  ".gitignore": "mine",
  "old.bin": "keep",
};
const under = (dir, files) => Object.fromEntries(Object.entries(files).map(([name, text]) => [`${dir}/${name}`, text]));

/** A guide with those files beside it and in a hidden folder, all inside one temporary folder. */
function planted(files = {}) {
  const guide = scratch({ ...under("../outside", secrets), ...under(".hidden", secrets), ...files });
  const watched = ["../outside", ".hidden"].map((dir) => join(guide.root, dir));
  const listed = () =>
    watched.flatMap((dir) => fs.readdirSync(dir, { recursive: true }).map((name) => join(dir, name)));
  // With a time of access before that of change, the system notes the next read.
  for (const path of listed()) fs.utimesSync(path, 1000, 2000);
  const state = () =>
    listed().map((path) => {
      const stats = fs.statSync(path);
      return [path, stats.mtimeMs, stats.isFile() && stats.atimeMs];
    });
  const before = state();
  const link = (path, target) => {
    fs.mkdirSync(dirname(join(guide.root, path)), { recursive: true });
    fs.symlinkSync(join(guide.root, target), join(guide.root, path));
  };
  /** Builds, and checks that no planted file was read, changed, deleted or shown. */
  const buildSafely = async (...flags) => {
    // From another folder, since Bun itself reads the tsconfig.json where it starts.
    const command = [process.execPath, bin, "build", guide.root, "--verbose", ...guide.offline, ...flags];
    const result = await run(command, dirname(guide.root));
    expect(result.stderr).not.toContain("fcc has a bug");
    expect(result.stdout + result.stderr).not.toMatch(leak);
    expect(state()).toEqual(before);
    for (const file of new Bun.Glob("{dist,.fcc}/**/*").scanSync({ cwd: guide.root, dot: true }))
      expect([file, leak.test(guide.read(file))]).toEqual([file, false]);
    return result;
  };
  return { ...guide, link, buildSafely };
}

const folderParameters = [
  ..."resource pages binary data liquid liquid-ig other test qa factory output history temp tx-cache"
    .split(" ")
    .map((name) => `path-${name}`),
  ...["translation-sources", "translation-supplements"],
];
/** Where fcc looks without being told, and the planted file or folder that a link there leads to. */
const usualPlaces = {
  ...{ "input/resources/linked.json": "a.json", "input/examples": ".", "input/fsh/linked.fsh": "a.fsh" },
  ...{ "input/pagecontent/linked.md": "index.md", "input/pages": ".", "input/intro-notes": "." },
  ...{ "input/includes/menu.xml": "menu.xml", "input/images": ".", "input/images-source": "." },
  ...{ "input/data": ".", "input/liquid": ".", "input/cql": ".", "input/maps": ".", "input/translations/nl": "." },
  ...{ "template/includes": "includes", "template/content": "content", "template/package/package.json": "a.json" },
  ...{ ".fcc/cache/stored": ".", "publication-request.json": "a.json", "input/resource-docs": "." },
  ...{ "input/ignoreWarnings.txt": "a.txt", "sushi-ignoreWarnings.txt": "a.txt", "package-list.json": "a.json" },
  ...{ "fcc.lock": "broken.json", "tsconfig.json": "a.json", "terminology-cache": ".", ".fcc/types": "." },
  ...{ "dist/r4/old": ".", "dist/.r4.fcc-old": ".", "dist/.r4.fcc-stage": "." },
  ...{ "dist/r4/.fcc-stage": ".", "node_modules/org.example.secret": "package" },
};

test("no setting, tag or link makes a build touch a file outside the guide, or a hidden one", async () => {
  const ways = ["dots", "detour", "absolute", "link", "folder link", "chain of links"];
  const disguise = fc.record({ way: fc.constantFrom(...ways), place: fc.constantFrom("../outside", ".hidden") });
  const property = fc.asyncProperty(fc.gen(), async (generate) => {
    using guide = planted();
    let count = 0;
    /** A path from the folder `from` to a planted file. */
    const to = (name, from = ".") => {
      const { way, place } = generate(() => disguise);
      const [target, alias] = [posix.join(place, name), `links/${count++}`];
      const written = (path) => posix.relative(`/top/guide/${from}`, posix.join("/top/guide", path));
      if (way === "dots") return written(target);
      if (way === "detour") return `${written("input")}/../${target}`.replace(/^\//, "./");
      if (way === "absolute") return join(guide.root, target);
      if (way === "folder link") {
        guide.link(alias, place);
        return written(`${alias}/${name}`);
      }
      const path = name === "." ? alias : `${alias}/${name}`;
      if (way === "chain of links") guide.link(`${alias}-middle`, target);
      guide.link(path, way === "link" ? target : `${alias}-middle`);
      return written(path);
    };
    const parameters = {
      ...Object.fromEntries(folderParameters.map((name) => [name, to(".")])),
      "path-suppressed-warnings": to("a.txt"),
      "path-expansion-params": to("a.json"),
      "custom-resource": to("a.json"),
      "additional-resource": to("a.json"),
      "i18n-default-lang": "en",
      "i18n-lang": "nl",
    };
    const tags = [
      `{% json input/own.json ${to("a.liquid")} %}`,
      `{% json ${to("broken.json")} input/own.liquid %}`,
      `{% include ${to("index.md", "input/includes")} %}`,
      `{% include_relative ${to("index.md", "input/pagecontent")} %}`,
      `{% lang-fragment ${to("a.txt", "input/includes")} %}`,
      "[[[urn:secret]]] {{ site.data | jsonify }}",
    ];
    const dependencies = { "org.example.secret": "1.0.0", "org.example.other": `file:${to("package")}` };
    const pages = { "index.md": {}, [to("index.md", "input/pagecontent")]: {} };
    const attached = (name) => ({ id: `ig-loader-${name}` });
    guide.write({
      "sushi-config.yaml":
        header +
        Object.entries({ parameters, dependencies, pages })
          .map(([key, value]) => `${key}: ${JSON.stringify(value)}\n`)
          .join(""),
      "ig.ini": `[IG]\nig = fsh-generated/resources/ImplementationGuide-org.example.test.json\ntemplate = #${generate(fc.boolean) ? to(".") : "template"}\n`,
      "input/own.json": patient("own"),
      "input/own.liquid": "own",
      "input/resources/library.json": {
        resourceType: "Library",
        id: "l",
        content: ["a.txt", "a.cql", to("a.txt")].map(attached),
      },
      "input/pagecontent/index.md": "Home",
      ...Object.fromEntries(tags.map((tag, at) => [`input/pagecontent/page${at}.md`, tag])),
      "dist/r4/.fcc-output.json": { version: 1, files: { build: ["old/a.txt", "../../../outside/a.txt"] } },
    });
    for (const [path, name] of Object.entries(usualPlaces)) {
      const { place } = generate(() => disguise);
      // A folder is either a link itself, or a real one that is full of links.
      const inside = name === "." && generate(fc.boolean) ? fs.readdirSync(join(guide.root, place)) : ["."];
      for (const file of inside) guide.link(join(path, file), join(place, name, file));
    }
    const { code, stderr } = await guide.buildSafely();
    expect([code, stderr]).toEqual([1, expect.stringContaining("core/outside-guide")]);
    expect(guide.read("dist/r4/site/en/index.html")).toContain("Home");

    guide.write({ "ig.ini": `[IG]\nig = ${to("ig.json")}` });
    expect((await guide.buildSafely()).code).toBe(2);
  });
  await fc.assert(property, { seed: Number(process.env.FCC_SEED ?? 13), numRuns: 3, endOnFailure: true });
});

describe("a link", () => {
  test.each(["dist", "dist/r4", "dist/r4/site", ".fcc"])("at %s stops the build before it writes", async (path) => {
    using guide = planted({ "sushi-config.yaml": header });
    guide.link(path, "../outside");
    const { code, stderr } = await guide.buildSafely();
    expect([code, stderr]).toEqual([2, expect.stringMatching(/is a link, and fcc never writes through one/)]);
  });

  test.each(["sushi-config.yaml", "fcc.config.ts"])("as %s is not read", async (path) => {
    using guide = planted();
    guide.link(path, "../outside/broken.json");
    expect(await guide.buildSafely()).toMatchObject({ code: 2, stderr: expect.stringContaining("core/outside-guide") });
  });

  test("at .fcc/cache turns the cache off", async () => {
    using guide = planted({ "fcc.config.ts": configWith("plugins: [], sources: []") });
    guide.link(".fcc/cache", "../outside");
    expect(await guide.buildSafely()).toMatchObject({ code: 0, stderr: expect.stringContaining("core/no-cache") });
  });

  test("is not written or deleted through by a plugin's boundary, nor is anything hidden or outside", () => {
    using guide = planted();
    guide.link("answers", "../outside");
    const boundary = new Boundary(guide.root);
    for (const path of ["answers/a.txt", "answers/new/a.txt", "../outside/a.txt", ".hidden/a.txt"]) {
      expect(() => boundary.write(path, "")).toThrow(/link|hidden or outside/);
      expect(() => boundary.remove(path)).toThrow(/link|hidden or outside/);
    }
    expect(["../outside/a.txt", ".hidden/a.txt"].map(guide.read)).toEqual([secret, secret]);
  });

  test("among fcc's own files is replaced, not followed", async () => {
    using guide = planted({ "fcc.config.ts": configWith("plugins: [], sources: []") });
    const lock = `.fcc/${Bun.hash(join(guide.root, "dist/r4")).toString(36)}.lock`;
    for (const path of [".fcc/cache/.gitignore", ".fcc/cache/old.bin", "dist/r4/.fcc-output.json", lock])
      guide.link(path, "../outside/old.bin");
    expect((await guide.buildSafely()).code).toBe(0);
    expect(guide.read(".fcc/cache/.gitignore")).toBe("*\n");
  });

  test("in a package that comes with the guide is not followed", async () => {
    const manifest = { name: "org.example.near", version: "1.0.0" };
    using guide = planted({
      "sushi-config.yaml": `${header}dependencies:\n  org.example.near: file:near`,
      "near/package.json": manifest,
    });
    guide.link("near/a.json", "../outside/package/a.json");
    expect((await guide.buildSafely()).stderr).toContain('"near/a.json" leads through a link');
  });
});

test("fcc dev serves nothing from behind a link, and sees the link removed", async () => {
  using guide = planted({ "sushi-config.yaml": header });
  guide.link("input/images", "../outside");
  await using server = await dev(guide);
  expect((await server.fetch("a.txt")).status).toBe(404);
  expect(await server.text("__fcc/diagnostics")).toContain("core/outside-guide");
  fs.unlinkSync(join(guide.root, "input/images"));
  guide.write({ "input/images/a.txt": "own" });
  await eventually(async () => expect(await server.text("a.txt")).toBe("own"));
  expect(await server.text("__fcc/diagnostics")).not.toContain("core/outside-guide");
});

describe("what is open", () => {
  const beside = { "../shared/amy.json": patient("amy"), "../shared/.private/bo.json": patient("bo") };
  const sushi = `${header}parameters:\n  path-resource: [../shared, ../shared/.private]`;
  const check = async (guide, ...flags) => {
    const { stdout, stderr } = await guide.fcc("check", "--format", "json", ...flags);
    const refused = JSON.parse(stdout).diagnostics.filter(({ code }) => code === "core/outside-guide");
    // Less the ImplementationGuide.
    return [Number(/(\d+) resources?/.exec(stderr)[1]) - 1, ...refused.map(({ file }) => file)];
  };

  test("the git work tree, and what --allow-read gives, without their hidden files", async () => {
    using guide = scratch({ "sushi-config.yaml": sushi, ...beside });
    expect(await check(guide)).toEqual([0, "../shared", "../shared/.private"]);
    expect(await check(guide, "--allow-read", "../shared")).toEqual([1, "../shared/.private"]);
    expect(await check(guide, "--allow-read", "../shared", "--allow-read=../shared/.private")).toEqual([2]);
    expect(await guide.fcc("check", "--allow-read", "../shraed")).toMatchObject({ code: 2 });
    guide.write({ "../.git/HEAD": "" });
    expect(await check(guide)).toEqual([1, "../shared/.private"]);
  });

  test("what fcc.config.ts names, unless it is not run", async () => {
    using guide = scratch({ "fcc.config.ts": configWith('sources: [{ dir: "../shared" }]'), ...beside });
    expect(await check(guide)).toEqual([1]);
    expect(await check(guide, "--no-code")).toEqual([0, "../shared"]);
  });

  test("not what a TypeScript source imports", async () => {
    const imports = ["../../outside/a.ts", "../.hidden/a.txt", "./linked.json", "linked"];
    using guide = planted({
      "fcc.config.ts": configWith('menu: [{ label: "Up", url: ".." }]'),
      ...Object.fromEntries(
        imports.map((path, at) => [
          `input/${at}.ts`,
          `import { example } from "fcc";\nimport data from "${path}";\nexport default example("Patient", { id: "p${at}", name: [{ text: JSON.stringify(data) }] });`,
        ]),
      ),
    });
    guide.link("input/linked.json", "../outside/a.json");
    guide.link("node_modules/linked", "../outside/package");
    const { stderr } = await guide.buildSafely();
    for (const at of imports.keys()) expect(stderr).toMatch(new RegExp(`--allow-read\\.\\n +--> .*input/${at}.ts:2`));
  });
});

test("--no-code builds from the config's literals, runs nothing, and says what it skipped", async () => {
  const mark = 'import { writeFileSync } from "node:fs";\nwriteFileSync(import.meta.dir + "/ran", "");\n';
  using guide = planted({
    "fcc.config.ts": `${mark}import { defineConfig } from "fcc";
const name = "clinic" as const;
const common = { version: "2.0.0", title: name.toUpperCase() };
export default defineConfig({
  ...common,
  id: \`org.example.\${name}\`,
  canonical: "http://example.org/fhir",
  targets: [{ name: "r4", fhir: "4.0.1", out: "../outside" }],
  registries: [{ url: "http://127.0.0.1:9", tokenEnv: "HOME" }],
  plugins: [{ name: "mine" }],
  theme: { logo: "../outside/a.svg", styles: [".hidden/a.css"] },
});`,
    "input/more.ts": `${mark}import { example } from "fcc";\nexport default example("Patient", { id: "bo" });`,
    "input/amy.json": patient("amy"),
  });
  await guide.buildSafely("--no-code");
  expect(["ran", "input/ran"].filter((file) => fs.existsSync(join(guide.root, file)))).toEqual([]);
  const { diagnostics } = JSON.parse(guide.read("dist/r4/qa.json"));
  const skipped = diagnostics.filter(({ code }) => code.endsWith("/code-skipped"));
  expect(skipped.map(({ file, line, message }) => [file, line, /"(.*)"/.exec(message)?.[1]])).toEqual([
    ["fcc.config.ts", 5, "title"],
    ["fcc.config.ts", 10, "targets[0].out"],
    ["fcc.config.ts", 11, "registries"],
    ["fcc.config.ts", 12, "plugins"],
    ["input/more.ts", undefined, undefined],
  ]);
  expect(JSON.parse(guide.read("dist/r4/site/ImplementationGuide-org.example.clinic.json")).version).toBe("2.0.0");
  expect(guide.read("dist/r4/site/Patient-amy.json")).toContain("Pond");
});

test("git does not take a guide's files for a repository", async () => {
  using guide = scratch({
    "fcc.config.ts": configWith(
      "sources: [], plugins: [{ name: 'date', buildStart: (ctx) => console.log(ctx.date() ?? 'none') }]",
    ),
  });
  const git = (...args) => run(["git", "-c", "user.name=a", "-c", "user.email=a@example.org", ...args], guide.root);
  await git("init", "--bare", ".");
  expect((await git("--git-dir=.", "--work-tree=.", "commit", "--allow-empty", "--no-gpg-sign", "-m", "a")).code).toBe(
    0,
  );
  const { stdout } = await run([process.execPath, bin, "check", ...guide.offline], guide.root, {
    SOURCE_DATE_EPOCH: "",
  });
  expect(stdout).toBe("none\n");
});

test("only the boundary and these modules write or delete files", () => {
  const writes =
    /\b(writeFile|appendFile|copyFile|cp|rename|rm|rmdir|unlink|mkdir|link|symlink|utimes)Sync\b|Bun\.write\(|node:fs\/promises/;
  const writers = [...new Bun.Glob("*/src/**/*.ts").scanSync(join(repository, "packages"))]
    .filter((file) => writes.test(fs.readFileSync(join(repository, "packages", file), "utf8")))
    .map((file) => file.replaceAll("\\", "/"));
  const allowed = [
    "core/src/boundary.ts",
    // In folders that the boundary has checked.
    ...["core/src/build/", "core/src/engine/", "fcc/src/cli/init/", "fcc/src/cli/diff/", "publish/src/web-folder.ts"],
    // In the machine's caches and in temporary folders.
    ...[
      "fhir/src/packages/",
      "core/src/testing/",
      "fcc/src/start/",
      "plugin-fsh/src/sushi/copy/stock-code.ts",
      "plugin-site/src/language/diagrams/",
    ],
  ];
  expect(writers.filter((file) => !allowed.some((start) => file.startsWith(start)))).toEqual([]);
});
