import { type Internal, replace, sushiModule } from "../copy/modules.ts";

// SUSHI takes each rule's path apart half a dozen times, and a guide's instances repeat a few hundred paths.

const common = sushiModule("fhirtypes/common");

interface PathPart {
  base: string;
  brackets?: string[];
  slices?: string[];
}

const dotInBrackets = /\.[^[]*\]/;

replace(common, "splitOnPathPeriods", (stock) => (path) => (dotInBrackets.test(path) ? stock(path) : path.split(".")));

/** SUSHI has nothing to report about such a path, so its parts can be remembered. */
const balanced = /^(?:\w+(?:\[[^[\]]*\])*(?:\.|$))+$/;
const parsed = new Map<string, PathPart[]>();

/** SUSHI changes the parts that it is given. */
function copyPart({ base, brackets, slices }: PathPart): PathPart {
  if (!brackets) return { base };
  return slices ? { base, brackets: brackets.slice(), slices: slices.slice() } : { base, brackets: brackets.slice() };
}

replace(sushiModule("utils/PathUtils"), "parseFSHPath", (stock) => (path: string, rule) => {
  let parts = parsed.get(path);
  if (!parts) {
    parts = stock(path, rule) as PathPart[];
    if (!balanced.test(path)) return parts;
    if (parsed.size > 20_000) parsed.clear();
    parsed.set(path, parts);
  }
  return parts.map(copyPart);
});

replace(common, "getArrayIndex", (stock) => (part: Internal) => {
  const last = part.brackets?.[part.brackets.length - 1];
  return last === undefined ? null : last === "0" ? 0 : stock(part);
});
