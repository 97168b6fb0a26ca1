import { orderedCloneDeep } from "./clone.ts";
import { replace, sushiModule } from "./modules.ts";

const common = sushiModule("fhirtypes/common");
const { ElementDefinition, StructureDefinition } = sushiModule("fhirtypes");

common.orderedCloneDeep = orderedCloneDeep;

replace(common, "splitOnPathPeriods", (stock) => (path) => (path.includes("]") ? stock(path) : path.split(".")));

// The definitions of StructureDefinition and ElementDefinition fix no value: only an extension can imply one.
replace(common, "setImpliedPropertiesOnInstance", (stock) => (target, definition, paths: string[], ...rest) => {
  const isDefinition = target instanceof ElementDefinition || target instanceof StructureDefinition;
  if (!isDefinition || paths.some((path) => path.includes("xtension["))) stock(target, definition, paths, ...rest);
});
