/** SUSHI is loaded by the first computation that needs it, so a cached build never pays for it. */
export function sushi(): typeof import("./sushi/index.ts") {
  return require("./sushi/index.ts");
}
