import { type Context, defineTask } from "@fcc/core";
import { problems } from "../problems.ts";
import { type Instrumented, instrument, UnsupportedSyntax } from "./instrument.ts";

export interface Compiled extends Instrumented {
  /** CommonJS, with the lines of the source. */
  code: string;
}

export function isScript(file: string): boolean {
  return /\.[cm]?[jt]s$/i.test(file);
}

/** A module, ready to run; nothing if it cannot be read or parsed. */
export const compiled = defineTask("ts:compile", compile, { transient: true });

function compile(ctx: Context, file: string): Compiled | undefined {
  const text = ctx.readText(file);
  if (text === undefined) return undefined;
  const { parse } = require("@babel/parser") as typeof import("@babel/parser");
  const { transform } = require("sucrase") as typeof import("sucrase");
  try {
    const source = text.replace(/^#!/, "//");
    const module = instrument(source, parse(source, { sourceType: "module", plugins: ["typescript"] }).program, file);
    const { code } = transform(module.code, { transforms: ["typescript", "imports"], disableESTransforms: true });
    // An import that is only used for types is gone now, and may name a file that cannot be run.
    const imports = module.imports.filter(
      ({ specifier, always }) => always || code.includes(`require('${specifier}')`),
    );
    return { ...module, code, imports };
  } catch (error) {
    if (error instanceof UnsupportedSyntax) ctx.report(problems.syntax(error.message), error.spot);
    else if (error instanceof RangeError) ctx.report(problems.syntax("The code is nested too deeply."), { file });
    else {
      const { message, loc } = error as Error & { loc?: { line: number; column: number } };
      const place = { file, line: loc?.line, column: loc && loc.column + 1 };
      ctx.report(problems.syntax(message.replace(/\.? \(\d+:\d+\)$/, ".")), place);
    }
  }
}
