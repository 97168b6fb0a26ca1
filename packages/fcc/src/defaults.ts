import type { Loader, Plugin } from "@fcc/core";
import codegen from "@fcc/plugin-codegen";
import cql, { libraryPages } from "@fcc/plugin-cql";
import diff from "@fcc/plugin-diff";
import fml, { mapPages } from "@fcc/plugin-fml";
import fsh from "@fcc/plugin-fsh";
import igResource from "@fcc/plugin-ig-resource";
import json, { xml, yaml } from "@fcc/plugin-json";
import narrative from "@fcc/plugin-narrative";
import npm from "@fcc/plugin-npm";
import publisher from "@fcc/plugin-publisher";
import site from "@fcc/plugin-site";
import snapshot from "@fcc/plugin-snapshot";
import terminology from "@fcc/plugin-terminology";
import translations, { translationsCommand } from "@fcc/plugin-translations";
import ts, { editorTypes } from "@fcc/plugin-ts";
import validate from "@fcc/plugin-validate";
import { withoutRunning } from "./no-code.ts";

/** The plugins of a config that lists none. */
export function defaults(): Plugin[] {
  return [
    igResource(),
    publisher(),
    cql(),
    translations(),
    snapshot(),
    terminology(),
    narrative(),
    validate(),
    diff(),
    npm(),
    site(),
    libraryPages(),
    mapPages(),
    codegen(),
    translationsCommand(),
    editorTypes(),
  ];
}

/** The loaders that every guide has. */
export function builtInLoaders(runsCode = true): Loader[] {
  return [runsCode ? ts() : withoutRunning(ts()), fsh(), json(), yaml(), xml(), fml()];
}
