import type { Loader, Plugin } from "@fcc/core";
import { loader } from "./loader.ts";

export { problems } from "./problems.ts";

/** Loads StructureMaps from `.fml` and `.map` files. */
export default function fml(): Loader {
  return loader;
}

/** Shows a StructureMap in the mapping language, whatever its source. */
export function mapPages(): Plugin {
  return {
    name: "map-pages",
    site: {
      views: {
        StructureMap: (map, standard, ctx) =>
          (require("./view.ts") as typeof import("./view.ts")).mapView(map, standard, ctx),
      },
    },
  };
}
