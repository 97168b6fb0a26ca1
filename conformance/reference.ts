// HL7's Java validator and snapshot generator, as one JVM that is started at the first question that it has not answered before.
import { Database } from "bun:sqlite";
import { existsSync, mkdirSync, openSync, readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import type { FhirPackage, PackageSet } from "@fcc/fhir";

export interface Question {
  /** `fml` parses FHIR Mapping Language to a StructureMap. */
  operation: "validate" | "snapshot" | "fml";
  /** JSON, XML or FML. */
  text: string;
  /** Resources to load beside the packages, as JSON or XML. */
  definitions?: string[];
  profiles?: string[];
}

export interface Issue {
  severity: "error" | "warning";
  code: string;
  path: string;
  message: string;
}

export interface Answer {
  issues: Issue[];
  /** The profile with its snapshot, or the StructureMap, as JSON of the packages' FHIR release. */
  resource?: string;
  /** The exception that ended the work. */
  thrown?: string;
  /** The CPU time of the JVM while it worked, without loading packages. */
  seconds?: number;
  /** The JVM was stuck and has ended. The next question starts another. */
  ended?: boolean;
}

export const workFolder = join(import.meta.dir, ".fcc");
const module = join(import.meta.dir, "reference");
const hashOf = (value: unknown): string => Bun.SHA256.hash(JSON.stringify(value), "hex").slice(0, 32);
const sourcesHash = hashOf(
  [...new Bun.Glob("**/*.{xml,java}").scanSync({ cwd: module, absolute: true })]
    .sort()
    .map((file) => readFileSync(file, "utf8")),
);

/** Maven is the only step that uses the network, and it runs only when the module has changed. */
function classPath(): string {
  // It is in the folder that `clean` empties, so it never outlives the classes.
  const listed = join(workFolder, `maven/classpath-${sourcesHash}`);
  if (!existsSync(listed)) {
    if (!Bun.which("mvn")) throw new Error("The reference needs Maven and a JDK, 17 or later, on the PATH.");
    const goals = ["clean", "compile", "dependency:build-classpath", `-Dmdep.outputFile=${listed}`];
    const maven = Bun.spawnSync(["mvn", "-B", "-q", ...goals], { cwd: module });
    if (!maven.success) throw new Error(`Maven could not build the reference:\n${maven.stdout}${maven.stderr}`);
  }
  return [join(workFolder, "maven/classes"), readFileSync(listed, "utf8")].join(delimiter);
}

/**
 * A folder of links to a package's definitions. Java writes an index into the folder that it loads, and knows a core
 * package by its manifest, which the stand-in for R4's lacks.
 */
function staged(source: FhirPackage): string {
  const folder = join(workFolder, "packages", `${source.name}-${hashOf([source.dir, source.version]).slice(0, 8)}`);
  if (existsSync(folder)) return folder;
  const draft = `${folder}.draft`;
  rmSync(draft, { recursive: true, force: true });
  mkdirSync(join(draft, "package"), { recursive: true });
  for (const { file, url, resourceType } of source.entries())
    if (url || resourceType === "NamingSystem") symlinkSync(join(source.dir, file), join(draft, "package", file));
  const type = source.role === "core" ? "fhir.core" : source.manifest.type;
  const manifest = { ...source.manifest, name: source.name, type, "lazy-load": true };
  writeFileSync(join(draft, "package/package.json"), JSON.stringify(manifest));
  renameSync(draft, folder);
  return folder;
}

export class Reference implements Disposable {
  readonly #answers: Database | undefined;
  readonly #options: string[];
  #running: { process: Bun.Subprocess<"pipe", "pipe">; lines: AsyncIterator<string> } | undefined;

  /** For a benchmark, `timed` remembers no answers and lets the JVM use its best compiler. */
  constructor({ timed = false } = {}) {
    mkdirSync(workFolder, { recursive: true });
    this.#options = timed ? [] : ["-XX:TieredStopAtLevel=1"];
    if (timed) return;
    this.#answers = new Database(join(workFolder, "answers.sqlite"));
    this.#answers.run("pragma journal_mode = wal; pragma synchronous = off; pragma busy_timeout = 10000");
    this.#answers.run("create table if not exists answers (question text primary key, answer blob)");
  }

  /** One question at a time. */
  async ask(question: Question, packages: PackageSet): Promise<Answer> {
    const key = hashOf([sourcesHash, packages.all.map(({ name, version }) => `${name}#${version}`), question]);
    const known = this.#answers?.query("select answer from answers where question = ?").values(key)[0]?.[0];
    if (known) return JSON.parse(Bun.zstdDecompressSync(known as Uint8Array).toString());

    this.#running ??= this.#start();
    const { process, lines } = this.#running;
    const coreFirst = packages.all.toSorted((a, b) => Number(b.role === "core") - Number(a.role === "core"));
    const folders = coreFirst.map(staged);
    process.stdin.write(`${JSON.stringify({ ...question, packages: folders })}\n`);
    await process.stdin.flush();
    const { value, done } = await lines.next();
    if (done) throw new Error(`The JVM stopped. See ${join(workFolder, "java.log")}.`);
    this.#answers?.query("insert or replace into answers values (?, ?)").run(key, Bun.zstdCompressSync(value));
    const answer: Answer = JSON.parse(value);
    if (answer.ended) this.#running = undefined;
    return answer;
  }

  #start() {
    // With a home of its own, it reads none of the user's FHIR settings or caches.
    const home = [`-Duser.home=${workFolder}`, `-Djava.io.tmpdir=${workFolder}`, "-Duser.timezone=UTC"];
    const command = ["java", "-Xmx4g", "-Xss8m", "-XX:+UseSerialGC", ...this.#options, ...home];
    const process = Bun.spawn([...command, "-cp", classPath(), "fcc.Main"], {
      stdin: "pipe",
      stdout: "pipe",
      stderr: openSync(join(workFolder, "java.log"), "w"),
    });
    return { process, lines: createInterface(Readable.fromWeb(process.stdout as never))[Symbol.asyncIterator]() };
  }

  [Symbol.dispose](): void {
    this.#running?.process.kill();
    this.#answers?.close();
  }
}
