/** What one package may not go past. Each is well above real use: see docs/packages.md. */
export const packageLimits = {
  downloadBytes: 512 * 2 ** 20,
  unpackedBytes: 2048 * 2 ** 20,
  files: 200_000,
  silenceSeconds: 30,
} as const;
