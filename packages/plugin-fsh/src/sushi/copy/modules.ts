import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, posix } from "node:path";
import { cloneDeep, isEqual, merge, numerically } from "./clone.ts";
import { loggerModule } from "./logger.ts";
import { codeOf, compile, dist, lodashPath, type ModuleCode } from "./stock-code.ts";

// biome-ignore lint/suspicious/noExplicitAny: SUSHI's internals are private in its type declarations.
export type Internal = any;

/** Loads a library in the version that SUSHI depends on. */
export const library: NodeJS.Require = createRequire(join(dist, "index.js"));

function lazily(load: () => Internal): Internal {
  const loadOnce = stockLodash.once(load);
  return new Proxy({}, { get: (_, member) => loadOnce()[member] });
}

/** For the generated parsers, which only broken FSH and rule sets with parameters need. */
const lazilyByDefault = (load: () => Internal): Internal => ({
  __esModule: true,
  get default() {
    return load().default;
  },
});

function evaluate(code: ModuleCode, module: { exports: Internal }, require: (name: string) => Internal): Internal {
  code(module.exports, require, module);
  return module.exports;
}

/** SUSHI uses it only for white space, so its minifiers of scripts and styles stay unloaded. */
function loadMinifier(): Internal {
  const file = library.resolve("html-minifier-terser");
  const own = createRequire(file);
  return evaluate(compile(readFileSync(file, "utf8"), file), { exports: {} }, (name) =>
    name.startsWith(".") ? own(name) : {},
  );
}

const stockLodash = evaluate(codeOf(lodashPath), { exports: {} }, library);
const isMatch = (a: unknown, b: unknown): boolean => stockLodash.isMatchWith(a, b, numerically);
const lodash = { ...stockLodash, cloneDeep, isEqual, isMatch, merge };

const libraries: Record<string, Internal> = {
  lodash,
  chalk: {},
  sax: lazily(() => library("sax")),
  "html-minifier-terser": lazily(loadMinifier),
  "sanitize-filename": (name: string) => name,
  // fcc's packages stand in for the loader's database: see definitions.ts.
  "fhir-package-loader": { BasePackageLoader: class {}, byType: () => {}, byLoadOrder: () => {} },
};

/** By path under `dist`. Those given here belong to SUSHI's command line, and would load half of npm. */
const loaded = new Map<string, { exports: Internal }>(
  Object.entries({
    "utils/FSHLogger": loggerModule,
    "utils/Processing": {},
    "utils/puns": {},
    "import/importConfiguration": {},
    "import/ensureConfigurationFile": {},
    "import/loadConfigurationFromIgResource": {},
    "ig/index": { PREDEFINED_PACKAGE_NAME: "guide" },
  }).map(([path, exports]) => [path, { exports }]),
);

const folder = /^(errors|export|fhirdefs|fhirtypes|fshtypes|fshtypes\/rules|ig|import|utils)\/?$/;

/**
 * One of SUSHI's modules, from a copy of its own: what fcc replaces in it is seen by no other user of SUSHI in the
 * process.
 */
export function sushiModule(name: string): Internal {
  const path = name.replace(folder, "$1/index").replace(/\.js$/, "");
  let module = loaded.get(path);
  if (!module) {
    module = { exports: {} };
    loaded.set(path, module);
    const requireFrom = (specifier: string): Internal => {
      const load = (): Internal => sushiModule(posix.join(posix.dirname(path), specifier));
      if (/(Lexer|Parser)$/.test(specifier)) return lazilyByDefault(load);
      if (specifier.startsWith(".")) return load();
      if (specifier.startsWith("lodash/")) return lodash[specifier.slice("lodash/".length)];
      return libraries[specifier] ?? library(specifier);
    };
    evaluate(codeOf(path), module, requireFrom);
  }
  return module.exports;
}

/** Replaces a function or method with one that may call the stock one. */
export function replace(
  owner: Internal,
  name: string,
  make: (stock: Internal) => (this: Internal, ...args: Internal[]) => unknown,
): void {
  owner[name] = make(owner[name]);
}

// The modules import one another in circles, which resolve only when entered where SUSHI enters them.
sushiModule("import");
