import type { ResolvedConfig } from "@fcc/core";

type HasParameters = Pick<ResolvedConfig, "parameters">;

/** Every value of one of the IG Publisher's parameters. */
export function parameterValues(config: HasParameters, code: string): readonly string[] {
  return config.parameters[code] ?? [];
}

/** Of a parameter that is given twice, the last counts. */
export function parameter(config: HasParameters, code: string): string | undefined {
  return parameterValues(config, code).at(-1);
}
