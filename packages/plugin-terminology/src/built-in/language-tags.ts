import { invalid, type Lookup, type System, valid } from "../system.ts";

type Kind = "language" | "extlang" | "script" | "region" | "variant" | "grandfathered";

const registers: Record<Kind, () => object> = {
  language: () => require("language-subtag-registry/data/json/language.json"),
  extlang: () => require("language-subtag-registry/data/json/extlang.json"),
  script: () => require("language-subtag-registry/data/json/script.json"),
  region: () => require("language-subtag-registry/data/json/region.json"),
  variant: () => require("language-subtag-registry/data/json/variant.json"),
  grandfathered: () => require("language-subtag-registry/data/json/grandfathered.json"),
};

const privateUse: Partial<Record<Kind, RegExp>> = {
  language: /^q[a-t][a-z]$/,
  script: /^qa(a[a-z]|b[a-x])$/,
  region: /^(q[m-z]|x[a-z])$/,
};

/** Whether IANA has registered a subtag, given in lower case. */
export function isRegistered(kind: Kind, subtag: string): boolean {
  return Object.hasOwn(registers[kind](), subtag) || privateUse[kind]?.test(subtag) === true;
}

// RFC 5646, section 2.1.
const grammar = new RegExp(
  [
    "^(?<language>[a-z]{2,8})(?<extlang>(?:-[a-z]{3}){0,3})(?<script>-[a-z]{4})?(?<region>-(?:[a-z]{2}|\\d{3}))?",
    "(?<variant>(?:-(?:[a-z\\d]{5,8}|\\d[a-z\\d]{3}))*)(?:-[a-wyz\\d](?:-[a-z\\d]{2,8})+)*(?:-x(?:-[a-z\\d]{1,8})+)?$",
  ].join(""),
);

function lookup(code: string): Lookup {
  const tag = code.toLowerCase();
  if (/^x(-[a-z\d]{1,8})+$/.test(tag) || isRegistered("grandfathered", tag)) return valid({ code });
  const parts = grammar.exec(tag)?.groups;
  if (!parts) {
    const hint = code.includes("_") ? ` Did you mean "${code.replaceAll("_", "-")}"?` : "";
    return invalid(`"${code}" is not a BCP 47 language tag.${hint}`);
  }
  for (const [kind, subtags] of Object.entries(parts)) {
    const stranger = subtags?.split("-").find((subtag) => subtag && !isRegistered(kind as Kind, subtag));
    if (stranger) return invalid(`In the language tag "${code}", "${stranger}" is not a registered ${kind} subtag.`);
  }
  return valid({ code });
}

export const languageTags: System = {
  url: "urn:ietf:bcp:47",
  builtIn: true,
  caseSensitive: false,
  gap: "Language tags are made by a grammar, and cannot be listed.",
  terms: () => [],
  lookup,
};
