/** What the JSON, YAML and XML readers refuse to go past. Each is well above real use: see docs/limits.md. */
export const formatLimits = {
  /** One file. The largest Bundle of the specification has 35 MB. */
  fileBytes: 128 * 1024 * 1024,
  /** One YAML file, which takes far more time and memory than JSON of the same size. */
  yamlBytes: 16 * 1024 * 1024,
  /** Objects, arrays or elements inside one another. */
  nesting: 256,
  /** The values that all the aliases of one YAML file stand for. */
  yamlAliasValues: 100_000,
  /** Faults listed for one file. */
  issues: 1000,
} as const;

export function tooLarge(size: number, limit: number): string {
  const megabytes = (bytes: number): number => Math.ceil(bytes / 1024 / 1024);
  return `The file has ${megabytes(size)} MB, and the limit is ${megabytes(limit)} MB. Split it.`;
}

export const tooDeep = `The content is nested more than ${formatLimits.nesting} levels deep, which is the limit.`;
