import type { Loader } from "@fcc/core";
import { loader } from "./loader.ts";

export * from "./authoring/index.ts";
export { editorTypes, startEditorTypes } from "./editor/index.ts";
export { problems } from "./problems.ts";

/** Loads the resources that TypeScript modules define with `profile`, `example` and the other helpers. */
export default function ts(): Loader {
  return loader;
}
