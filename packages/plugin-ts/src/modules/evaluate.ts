import { Console } from "node:console";
import { basename, dirname, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { runInThisContext } from "node:vm";
import { type Context, defineTask } from "@fcc/core";
import { didYouMean, parseExact, parseJson } from "@fcc/fhir";
import { type Definition, enrolling } from "../authoring/definition.ts";
import * as helpers from "../authoring/index.ts";
import { problems } from "../problems.ts";
import { collecting } from "./collect.ts";
import { type Compiled, compiled, isScript } from "./compile.ts";
import { AlreadyReported, ImportError, reportThrown, stackPrefix } from "./failure.ts";
import { tracerName } from "./instrument.ts";
import { resolveImport } from "./resolve.ts";
import { Tracer } from "./tracer.ts";

type Exports = Record<string, unknown>;

interface Evaluated {
  exports: Exports;
  /** Those that it made, exported or not. */
  definitions: Definition[];
  failed?: boolean;
}

/**
 * Runs a module. fcc does this itself, since the runtime would keep every version of it for ever, and would not tell
 * what it read. An import is run when it is first used, so modules may import one another, as profiles often must.
 */
export const evaluated = defineTask("ts:evaluate", evaluate, { transient: true });

/** Standard output is for fcc's results. */
const sourceConsole = new Console(process.stderr);

function evaluate(ctx: Context, file: string): Evaluated {
  if (!isScript(file)) return readData(file, ctx);
  const definitions: Definition[] = [];
  const source = ctx.get(compiled, file);
  if (!source) return { exports: {}, definitions, failed: true };
  const module = { exports: {} as Exports };
  try {
    collecting(definitions, `${file}#`, ctx, () => run(source, file, module, ctx));
  } catch (error) {
    reportThrown(error, file, { file }, ctx);
    return { exports: module.exports, definitions, failed: true };
  }
  return { exports: withDefault(module.exports), definitions };
}

function run({ code, literals }: Compiled, file: string, module: { exports: Exports }, ctx: Context): void {
  const path = resolve(ctx.config.root, file);
  const dir = dirname(path);
  const meta = { url: pathToFileURL(path).href, path, filename: path, dir, dirname: dir, file: basename(path) };
  const load = (specifier: string): Exports => namespaceOf(specifier, file, ctx);
  const tracer = new Tracer(literals, meta, (specifier) => void Object.keys(load(specifier)));
  const wrapper = `(function (exports, module, require, console, ${tracerName}) { return function () {${code}\n}; })`;
  const factory = runInThisContext(wrapper, { filename: stackPrefix + file });
  factory(module.exports, module, load, sourceConsole, tracer)();
}

/** JSON is imported as data, and any other file as its text. */
function readData(file: string, ctx: Context): Evaluated {
  const text = ctx.readText(file) ?? "";
  if (!/\.jsonc?$/i.test(file)) return { exports: { default: text }, definitions: [] };
  try {
    return { exports: withDefault(parseExact(text)), definitions: [] };
  } catch {
    const { value, issues } = parseJson(text);
    for (const { message, line, column } of issues) ctx.report(problems.syntax(message), { file, line, column });
    return { exports: issues.length > 0 ? {} : withDefault(value), definitions: [], failed: issues.length > 0 };
  }
}

function withDefault(value: unknown): Exports {
  const exports = Object(value) as Exports;
  return exports.__esModule || Symbol.toStringTag in exports ? exports : { ...exports, default: value };
}

/** A module's exports, looked up at each use, so that the read is recorded against whatever is running then. */
function namespaceOf(specifier: string, importer: string, ctx: Context): Exports {
  const holder = (name: string): Exports | undefined => holderOf(name, specifier, importer, ctx, new Set());
  const names = (): string[] => [...new Set(namesOf(specifier, importer, ctx, new Set()))];
  return new Proxy<Exports>(
    {},
    {
      get(_target, name) {
        if (typeof name === "symbol") return undefined;
        if (name === "__esModule") return true;
        const exports = holder(name);
        if (exports) return exports[name];
        const what = name === "default" ? "default export" : `export "${name}"`;
        throw new ImportError(`"${specifier}" has no ${what}.${didYouMean(name, names())}`);
      },
      has: (_target, name) => typeof name === "string" && holder(name) !== undefined,
      ownKeys: names,
      getOwnPropertyDescriptor(_target, name) {
        const exports = typeof name === "string" ? holder(name) : undefined;
        return exports && { get: () => exports[name as string], enumerable: true, configurable: true };
      },
    },
  );
}

/** The exports that have a name. Behind `export *`, only the module that declares it is run. */
function holderOf(name: string, specifier: string, from: string, ctx: Context, seen: Set<string>): Exports | undefined {
  if ((specifier === "fcc" || specifier === "@fcc/plugin-ts") && Object.hasOwn(helpers, name)) return helpers;
  const target = resolved(specifier, from, ctx);
  if ("library" in target) {
    const exports = libraryExports(target.library);
    return name in exports ? exports : undefined;
  }
  const { file } = target;
  const source = isScript(file) ? ctx.get(compiled, file) : undefined;
  const reexported = seen.size > 0;
  if (seen.has(file)) return undefined;
  if (source && !source.exportNames.includes(name)) {
    seen.add(file);
    for (const other of name === "default" ? [] : source.reexports) {
      const exports = holderOf(name, other, file, ctx, seen);
      if (exports) return exports;
    }
    if (reexported) return undefined;
  }
  const { exports, failed } = ctx.get(evaluated, file);
  if (Object.hasOwn(exports, name)) return exports;
  if (failed) throw new AlreadyReported();
}

function namesOf(specifier: string, from: string, ctx: Context, seen: Set<string>): string[] {
  const target = resolved(specifier, from, ctx);
  if ("library" in target) return Object.keys(libraryExports(target.library));
  const { file } = target;
  if (seen.has(file)) return [];
  seen.add(file);
  const reexports = isScript(file) ? (ctx.get(compiled, file)?.reexports ?? []) : [];
  const others = reexports.flatMap((other) => namesOf(other, file, ctx, seen)).filter((name) => name !== "default");
  return [...Object.keys(ctx.get(evaluated, file).exports), ...others];
}

const resolution = defineTask(
  "ts:resolve",
  (ctx, argument) => {
    const [importer = "", specifier = ""] = argument.split("\n");
    return resolveImport(specifier, importer, ctx);
  },
  { transient: true },
);

function resolved(specifier: string, importer: string, ctx: Context): { file: string } | { library: string } {
  const target = ctx.get(resolution, `${importer}\n${specifier}`);
  if (!("fault" in target)) return target;
  const declared = ctx.get(compiled, importer)?.imports.some((each) => each.specifier === specifier);
  throw declared ? new AlreadyReported() : new ImportError(target.fault);
}

/** A library runs once in a process, so what it defines could not be told to every target. */
function libraryExports(library: string): Exports {
  const exports = enrolling(undefined, () => require(library));
  return "default" in Object(exports) ? exports : withDefault(exports);
}
