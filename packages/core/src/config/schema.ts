import { didYouMean, releaseChoices, releaseOf } from "@fcc/fhir";
import * as z from "zod/mini";
import type { ConfigKeys, ConfigShape } from "../contract/config-keys.ts";
import type { Plugin } from "../contract/plugin.ts";

const optional = z.optional;
const text = z.string();
const word = z.string().check(z.minLength(1, "It must not be empty."));
const scalar = z.union([text, z.number(), z.boolean()], "Give text, a number, or true or false.");
const json = z.record(text, z.unknown());
const callable = z.custom((value) => typeof value === "function", "It must be a function.");

/** An object that refuses unknown keys, and suggests the known one that was meant. */
function keys<Shape extends z.core.$ZodLooseShape>(shape: Shape): z.ZodMiniObject<Shape, z.core.$strict> {
  const names = Object.keys(shape);
  const hint = (key: string): string => didYouMean(key, names) || ` The keys here are: ${names.join(", ")}.`;
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? issue.keys.map((key) => `"${key}" is not a known key.${hint(key)}`).join(" ")
        : undefined,
  });
}

const deps = z.record(
  text,
  z.union(
    [word, keys({ version: word, id: optional(text), uri: optional(text), reason: optional(text) })],
    'Give a version as text, such as "7.0.0", or an object with "version".',
  ),
);

const target = keys({
  name: text.check(z.regex(/^\w[\w.-]*$/, 'Use letters, digits, ".", "_" and "-", such as "r4".')),
  fhir: z
    .string(`Give ${releaseChoices}, as text.`)
    .check(z.refine((version) => releaseOf(version), `fcc builds for ${releaseChoices}.`)),
  out: optional(word),
  flags: optional(z.record(text, scalar)),
  deps: optional(deps),
});

const loader = z.looseObject({ name: word, extensions: z.array(text), declare: callable, load: callable });

const page: z.ZodMiniType = keys({
  file: word,
  title: optional(text),
  generation: optional(text),
  extension: optional(z.array(json)),
  pages: optional(z.array(z.lazy(() => page))),
});

const menuItem: z.ZodMiniType = keys({
  label: text,
  url: optional(text),
  newTab: optional(z.boolean()),
  items: optional(z.array(z.lazy(() => menuItem))),
});

const hooks = [
  ...[
    "configResolved",
    "supportPackages",
    "buildStart",
    "transform",
    "beforeSnapshot",
    "snapshot",
    "afterSnapshot",
    "narrative",
  ],
  ...["beforeValidate", "validate", "afterValidate", "judge", "recognize", "generateBundle", "writeBundle", "buildEnd"],
  ...[
    "resolveCanonical",
    "expandValueSet",
    "validateCode",
    "translate",
    "translateText",
    "handleHotUpdate",
    "configureServer",
  ],
] satisfies string[] as (keyof Plugin)[];

export const pluginSchema = z.looseObject(
  {
    name: word,
    enforce: optional(z.enum(["pre", "post"])),
    apply: optional(z.union([z.enum(["build", "dev"]), callable], 'Use "build", "dev" or a function.')),
    loaders: optional(z.array(loader)),
    configKeys: optional(z.record(text, json)),
    commands: optional(z.array(z.looseObject({ name: word, description: text, run: callable }))),
    ...Object.fromEntries(hooks.map((hook) => [hook, optional(callable)])),
  },
  "A plugin is an object with a name. If this is a plugin's function, call it.",
);

const coreKeys = {
  id: z
    .string('Give the package\'s name, such as "org.example.clinic".')
    .check(z.minLength(1, "It must not be empty.")),
  canonical: z
    .string('Give the guide\'s base URL, such as "https://example.org/fhir/clinic".')
    .check(z.regex(/^[a-z][\w+.-]*:\S+$/i, 'Give an absolute URL, such as "https://example.org/fhir/clinic".')),
  version: optional(z.string('Give it as text, such as "0.1.0".')),
  name: optional(text),
  title: optional(text),
  status: optional(z.enum(["draft", "active", "retired", "unknown"])),
  description: optional(text),
  publisher: optional(text),
  license: optional(text),
  date: optional(text.check(z.regex(/^\d{4}(-\d\d(-\d\d(T.+)?)?)?$/, 'Give a date such as "2026-01-31".'))),
  language: optional(word),
  languages: optional(z.array(word, 'Give a list, such as ["es", "fr"].')),
  guide: optional(json),
  targets: z
    .array(target, 'Give a list, such as [{ name: "r4", fhir: "4.0.1" }].')
    .check(z.minLength(1, 'Give at least one, such as { name: "r4", fhir: "4.0.1" }.')),
  deps: optional(deps),
  template: optional(word),
  registries: optional(z.array(keys({ url: word, tokenEnv: optional(word) }))),
  sources: optional(
    z.array(
      keys({
        dir: word,
        loader: optional(z.union([word, loader], 'Give a loader, such as fsh(), or its name, such as "json".')),
        recursive: optional(z.boolean()),
        exclude: optional(z.array(word)),
        optional: optional(z.boolean()),
      }),
    ),
  ),
  plugins: optional(z.array(z.unknown())),
  parameters: optional(z.record(text, z.union([scalar, z.array(scalar)], "Give a value, or a list of values."))),
  pages: optional(z.array(page)),
  menu: optional(z.array(menuItem)),
  groups: optional(
    z.array(keys({ id: word, name: text, description: optional(text), resources: optional(z.array(text)) })),
  ),
  resources: optional(
    z.record(
      text,
      keys({
        name: optional(text),
        description: optional(text),
        example: optional(z.union([z.boolean(), text], "Give true, false or the URL of a profile.")),
        otherProfiles: optional(z.array(text)),
        fhirVersion: optional(z.array(text)),
        groupingId: optional(text),
        extension: optional(z.array(json)),
        omit: optional(z.boolean()),
      }),
    ),
  ),
  terminology: optional(
    keys({
      server: optional(text.check(z.regex(/^https?:\/\/\S+$/, "Give the server's base URL, starting with https://."))),
      cache: optional(word),
      timeout: optional(z.number().check(z.positive("Give a number of milliseconds above 0."))),
    }),
  ),
  checks: optional(z.enum(["publisher", "strict"])),
  asPublisher: optional(z.boolean()),
  suppress: optional(
    z.array(
      keys({
        code: word,
        resource: optional(word),
        target: optional(word),
        reason: z
          .string("Say why this is safe to suppress.")
          .check(z.minLength(1, "Say why this is safe to suppress.")),
      }),
    ),
  ),
};

function schemaOf(shape: ConfigShape): z.ZodMiniType {
  if (typeof shape === "string") return { text, number: z.number(), boolean: z.boolean(), object: json }[shape];
  if ("list" in shape) return z.array(schemaOf(shape.list));
  if ("each" in shape) return z.record(text, schemaOf(shape.each));
  return "length" in shape ? z.enum(shape) : keys(schemasOf(shape.keys, shape.required));
}

function schemasOf(
  shapes: Record<string, ConfigShape>,
  required: readonly string[] = [],
): Record<string, z.ZodMiniType> {
  const entries = Object.entries(shapes).map(([key, shape]) => [
    key,
    required.includes(key) ? schemaOf(shape) : optional(schemaOf(shape)),
  ]);
  return Object.fromEntries(entries);
}

export const isCoreKey = (key: string): boolean => Object.hasOwn(coreKeys, key);

export function configSchema(declared: ConfigKeys): z.ZodMiniType {
  const shapes = Object.entries(declared).map(([key, { shape }]) => [key, shape]);
  return keys({ ...coreKeys, ...schemasOf(Object.fromEntries(shapes)) });
}

export interface ConfigFault {
  path: PropertyKey[];
  message: string;
}

export function faultsIn(schema: z.ZodMiniType, value: unknown): ConfigFault[] {
  const result = schema.safeParse(value, { error: plainMessage, reportInput: true });
  return (result.error?.issues ?? []).map((issue) => ({
    path: issue.code === "unrecognized_keys" ? [...issue.path, ...issue.keys.slice(0, 1)] : issue.path,
    message:
      issue.code === "invalid_type" && issue.input === undefined ? `It is missing. ${issue.message}` : issue.message,
  }));
}

function plainMessage(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === "invalid_value")
    return `Use one of: ${issue.values.map((value) => JSON.stringify(value)).join(", ")}.`;
  if (issue.code !== "invalid_type") return undefined;
  const names: Record<string, string> = {
    string: "text",
    array: "a list",
    boolean: "true or false",
    number: "a number",
  };
  return `Give ${names[issue.expected] ?? "an object"}.`;
}
