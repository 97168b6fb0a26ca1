import { invalid, type System, valid } from "../system.ts";

// RFC 6838, section 4.2, and the parameters of RFC 9110. Types need not be registered to be used.
const name = "[a-z\\d][\\w!#$&^.+-]*";
const parameter = `[\\w!#$%&'*+.^\`|~-]+=(?:"(?:[^"\\\\]|\\\\.)*"|[^\\s;"]+)`;
const grammar = new RegExp(`^(?:${name}/(?:${name}|\\*)|\\*/\\*)(?:\\s*;\\s*${parameter})*;?$`, "i");

// CapabilityStatement.format allows these, although it is bound to media types.
const fhirFormats = new Set(["json", "xml", "ttl"]);

export const mediaTypes: System = {
  url: "urn:ietf:bcp:13",
  builtIn: true,
  caseSensitive: false,
  gap: "Media types are made by a grammar, and cannot be listed.",
  terms: () => [],
  lookup: (code) =>
    fhirFormats.has(code) || grammar.test(code)
      ? valid({ code })
      : invalid(`"${code}" is not a media type, such as "text/plain".`),
};
