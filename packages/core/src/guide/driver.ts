import { cloneJson } from "@fcc/fhir";
import type { Profiler } from "../build/profiler.ts";
import type { Diagnostic } from "../contract/diagnostic.ts";
import type { Plugin } from "../contract/plugin.ts";
import { CycleError } from "../contract/task.ts";
import type { Engine } from "../engine/engine.ts";
import { problems } from "../problems.ts";

type Hook = {
  [Key in keyof Plugin]-?: NonNullable<Plugin[Key]> extends (...args: never[]) => unknown ? Key : never;
}[keyof Plugin];
type Handler<Name extends Hook> = NonNullable<Plugin[Name]>;
type Answer<Name extends Hook> = Extract<ReturnType<Handler<Name>>, object | string>;

const firstAnswerHooks = new Set<Hook>([
  "snapshot",
  "narrative",
  "resolveCanonical",
  "expandValueSet",
  "validateCode",
  "translateText",
]);

/** The diagnostic for an exception from a plugin. `FCC_DEBUG=1` adds the stack. */
export function failure(plugin: string, hook: string, subject: string | undefined, error: unknown): Diagnostic {
  if (error instanceof CycleError) return { ...problems.cycle(error.chain), resource: subject };
  const cause = error instanceof Error ? (process.env.FCC_DEBUG ? String(error.stack) : error.message) : String(error);
  return { ...problems["plugin-failed"]({ plugin, hook, subject, cause }), resource: subject };
}

/** Calls plugins' hooks, and turns their failures into diagnostics that name them. */
export class Driver {
  /** The name of the plugin whose whole-guide hook is running. */
  running: { plugin: string; hook: string } | undefined;
  readonly #byHook = new Map<Hook, Plugin[]>();

  constructor(
    private readonly engine: Engine,
    private readonly plugins: readonly Plugin[],
    private readonly profiler: Profiler | undefined,
  ) {}

  /** Runs synchronous code of a plugin or loader. Without a subject, reports stay about the caller's. */
  call<Value>(plugin: string, hook: string, subject: string | undefined, work: () => Value): Value | undefined {
    const { frame } = this.engine;
    const outer = frame.subject;
    frame.subject = subject ?? outer;
    try {
      const value = this.profiler ? this.profiler.measure(plugin, subject, work) : work();
      if (!(value instanceof Promise)) return value;
      value.catch(() => {});
      throw new Error("this hook must be synchronous. Do asynchronous work in buildStart.");
    } catch (error) {
      if (this.engine.isUnwinding(error)) throw error;
      frame.reports.push(failure(plugin, hook, frame.subject, error));
    } finally {
      frame.subject = outer;
    }
  }

  first<Name extends Hook>(
    hook: Name,
    subject: string | undefined,
    ...args: Parameters<Handler<Name>>
  ): Answer<Name> | undefined {
    for (const plugin of this.having(hook)) {
      const mayChangeIt = !plugin.fallback && (hook === "snapshot" || hook === "narrative");
      const given = mayChangeIt ? [cloneJson(args[0]), ...args.slice(1)] : args;
      const answer = this.call(plugin.name, hook, subject, () => invoke(plugin, hook, given));
      if (answer) return answer as Answer<Name>;
    }
  }

  /** Passes a value through each plugin, as a copy that it may change. `check` throws when a plugin's answer cannot be used. */
  chain<Value>(
    hook: Hook,
    subject: string | undefined,
    value: Value,
    rest: unknown[],
    check?: (answer: Value) => void,
  ): Value {
    let current = value;
    for (const plugin of this.having(hook)) {
      const step = (): Value | undefined => {
        const copy = cloneJson(current);
        const answer = (invoke(plugin, hook, [copy, ...rest]) as Value | undefined) ?? copy;
        if (!(answer instanceof Promise)) check?.(answer);
        return answer;
      };
      current = this.call(plugin.name, hook, subject, step) ?? current;
    }
    return current;
  }

  each<Name extends Hook>(hook: Name, subject: string | undefined, ...args: Parameters<Handler<Name>>): void {
    for (const plugin of this.having(hook)) this.call(plugin.name, hook, subject, () => invoke(plugin, hook, args));
  }

  /** Awaits a whole-guide hook of each plugin in turn. */
  async inTurn<Name extends Hook>(hook: Name, ...args: Parameters<Handler<Name>>): Promise<void> {
    for (const plugin of this.having(hook)) await this.callAsync(plugin.name, hook, () => invoke(plugin, hook, args));
  }

  async callAsync<Value>(plugin: string, hook: string, work: () => Value): Promise<Awaited<Value> | undefined> {
    this.running = { plugin, hook };
    try {
      return await (this.profiler ? this.profiler.measure(plugin, undefined, work) : work());
    } catch (error) {
      this.engine.frame.reports.push(failure(plugin, hook, undefined, error));
    } finally {
      this.running = undefined;
    }
  }

  having(hook: Hook): readonly Plugin[] {
    return this.#byHook.getOrInsertComputed(hook, () => {
      const rank = ({ fallback }: Plugin): number => Number(firstAnswerHooks.has(hook) && fallback === true);
      return this.plugins.filter((plugin) => plugin[hook]).sort((a, b) => rank(a) - rank(b));
    });
  }
}

function invoke(plugin: Plugin, hook: Hook, args: unknown[]): unknown {
  return Reflect.apply(plugin[hook] as () => unknown, plugin, args);
}
