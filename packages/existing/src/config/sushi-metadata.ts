import { type JsonObject, numberOf, present } from "@fcc/fhir";
import type { Reading } from "./reading.ts";
import type { Setting } from "./setting.ts";

// The elements of the ImplementationGuide that sushi-config.yaml gives, with FSH's short forms written out.

function coding(setting: Setting): JsonObject | undefined {
  if (!setting.isSet) return undefined;
  if (setting.isMap) return present({ ...setting.object(), code: setting.get("code").code() });
  const match = /^((?:\\#|[^#\s])*)#("[^"]*"|\S+)(?:\s+["'](.*)["'])?$/.exec(setting.text()?.trim() ?? "");
  if (!match) setting.refuse('must be a code such as urn:iso:std:iso:3166#US "United States".');
  const [, systemAndVersion = "", code = "", display] = match;
  const [system, version] = systemAndVersion.replaceAll("\\#", "#").split("|");
  return present({
    system: system || undefined,
    version,
    code: code.replace(/^"(.*)"$/, "$1"),
    display: display?.replaceAll('\\"', '"'),
  });
}

function concept(setting: Setting): JsonObject | undefined {
  if (!setting.isMap) return setting.isSet ? { coding: [coding(setting)] } : undefined;
  return present({ ...setting.object(), coding: setting.get("coding").list().map(coding) });
}

function quantity(setting: Setting): JsonObject | undefined {
  if (!setting.isSet) return undefined;
  if (setting.isMap) return withCodes(setting, "code", "comparator");
  const [, value, code] = /^(-?\d+(?:\.\d+)?)(?:\s+'([^']+)')?$/.exec(setting.text() ?? "") ?? [];
  if (!value) setting.refuse("must be a quantity such as 18 'a'.");
  return {
    value: numberOf(value.replace(/^(-?)0+(?=\d)/, "$1")),
    ...(code && { system: "http://unitsofmeasure.org", code }),
  };
}

function withCodes(setting: Setting, ...keys: string[]): JsonObject {
  return present({ ...setting.object(), ...Object.fromEntries(keys.map((key) => [key, setting.get(key).code()])) });
}

/** Undefined for what is not set, so that `present` leaves it out. */
function ifSet(setting: Setting, read: (setting: Setting) => JsonObject): JsonObject | undefined {
  return setting.isSet ? present(read(setting)) : undefined;
}

function reference(setting: Setting): JsonObject {
  const identifier = (it: Setting): JsonObject => ({ ...withCodes(it, "use"), type: concept(it.get("type")) });
  return { ...setting.object(), identifier: ifSet(setting.get("identifier"), identifier) };
}

function usageContext(setting: Setting): JsonObject {
  const range = (it: Setting): JsonObject => ({ low: quantity(it.get("low")), high: quantity(it.get("high")) });
  return present({
    code: coding(setting.get("code")),
    valueCodeableConcept: concept(setting.get("valueCodeableConcept")),
    valueQuantity: quantity(setting.get("valueQuantity")),
    valueRange: ifSet(setting.get("valueRange"), range),
    valueReference: ifSet(setting.get("valueReference"), reference),
  });
}

function contacts(top: Setting): JsonObject[] {
  const publishers = top
    .get("publisher")
    .list()
    .flatMap((publisher, index) => {
      if (!publisher.isMap) return [];
      const telecom = ["url", "email"].flatMap((system) => {
        const value = publisher.get(system).text();
        return value ? [{ system, value }] : [];
      });
      // The first publisher's name is already in `publisher`.
      return index === 0 && telecom.length === 0 ? [] : [present({ name: publisher.get("name").text(), telecom })];
    });
  const others = top
    .get("contact")
    .list()
    .map((contact) => {
      const telecom = contact.get("telecom").list();
      return present({ ...contact.object(), telecom: telecom.map((point) => withCodes(point, "system", "use")) });
    });
  return [...publishers, ...others];
}

export function publisherOf(top: Setting): string | undefined {
  const [first] = top.get("publisher").list();
  return (first?.isMap ? first.get("name") : first)?.text();
}

export function guideElementsOf(top: Setting, reading: Reading): JsonObject {
  const text = (it: Setting): unknown => it.text();
  const objects = (it: Setting): unknown => it.objects();
  const meta = (it: Setting): JsonObject => ({
    ...it.object(),
    profile: it.get("profile").texts(),
    security: it.get("security").list().map(coding),
    tag: it.get("tag").list().map(coding),
  });
  const readers: Record<string, (it: Setting) => unknown> = {
    meta: (it) => ifSet(it, meta),
    implicitRules: text,
    language: (it) => it.code(),
    text: (it) => ifSet(it, (narrative) => withCodes(narrative, "status")),
    contained: objects,
    extension: objects,
    modifierExtension: objects,
    url: text,
    versionAlgorithmString: text,
    versionAlgorithmCoding: coding,
    experimental: (it) => it.flag(),
    contact: () => contacts(top),
    useContext: (it) => it.list().map(usageContext),
    jurisdiction: (it) => it.list().map(concept),
    copyright: text,
    copyrightLabel: text,
    global: (it) => it.entries().flatMap((type) => type.texts().map((profile) => ({ type: type.key, profile }))),
    definition: (it) => {
      const template = top
        .get("templates")
        .list()
        .map((item) => withCodes(item, "code"));
      const definition = present({ extension: it.get("extension").objects(), template });
      return Object.keys(definition).length > 0 ? definition : undefined;
    },
  };
  const elements = Object.entries(readers).map(([key, read]) => [key, reading.optional(() => read(top.get(key)))]);
  return present(Object.fromEntries(elements));
}
