import { testGuide } from "@fcc/core/testing";
import igResource from "@fcc/plugin-ig-resource";
import json from "@fcc/plugin-json";
import site from "@fcc/plugin-site";
import snapshot from "@fcc/plugin-snapshot";
import terminology from "@fcc/plugin-terminology";
import validate from "@fcc/plugin-validate";
import cql, { libraryPages } from "../src/index.ts";

export const base = "http://example.org/fhir";

const type = (name, elements, more = "") => `
  <typeInfo xsi:type="ClassInfo" namespace="FHIR" name="${name}" baseType="System.Any" ${more}>
    ${Object.entries(elements)
      .map(([element, of]) => `<element name="${element}" elementType="${of}"/>`)
      .join("")}
  </typeInfo>`;
const resource = (name) => `retrievable="true" identifier="http://hl7.org/fhir/StructureDefinition/${name}"`;

/** A very small part of FHIR. */
export const modelInfo = `<?xml version="1.0"?>
<modelInfo xmlns="urn:hl7-org:elm-modelinfo:r1" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    name="FHIR" version="4.0.1" url="http://hl7.org/fhir" targetQualifier="fhir" patientClassName="FHIR.Patient">
  ${type("boolean", { value: "System.Boolean" })}
  ${type("Patient", { id: "System.String", active: "FHIR.boolean" }, resource("Patient"))}
  ${type("Condition", { code: "System.Code" }, `${resource("Condition")} primaryCodePath="code"`)}
  ${type("Encounter", { type: "System.Code" }, `${resource("Encounter")} primaryCodePath="type"`)}
  <conversionInfo functionName="FHIRHelpers.ToBoolean" fromType="FHIR.boolean" toType="System.Boolean"/>
  <contextInfo name="Patient" keyElement="id"><contextType namespace="FHIR" name="Patient"/></contextInfo>
</modelInfo>`;

export const helpers = `library FHIRHelpers version '4.0.1'
using FHIR version '4.0.1'
define flag: true
define function ToBoolean(flag FHIR.boolean): flag.value`;

export function library(name, rest = {}) {
  return {
    resourceType: "Library",
    id: name,
    url: `${base}/Library/${name}`,
    name,
    status: "draft",
    type: { coding: [{ system: "http://terminology.hl7.org/CodeSystem/library-type", code: "logic-library" }] },
    content: [{ id: `ig-loader-${name}.cql` }],
    ...rest,
  };
}

/** Each CQL text, with a Library that names it. */
export const withLibraries = (texts) =>
  Object.fromEntries(
    Object.entries(texts).flatMap(([name, text]) => [
      [`input/cql/${name}.cql`, text],
      [`input/resources/${name}.json`, library(name)],
    ]),
  );

/** The files of a package that has the model and FHIRHelpers. */
export function supportFiles(dir, name, version, canonical) {
  const inline = (id, contentType, text) =>
    library(id, { url: `${canonical}/Library/${id}`, content: [{ contentType, data: btoa(text) }] });
  return {
    [`${dir}/package.json`]: { name, version, canonical, fhirVersions: ["4.0.1"] },
    [`${dir}/Library-FHIR-ModelInfo.json`]: inline("FHIR-ModelInfo", "application/xml", modelInfo),
    [`${dir}/Library-FHIRHelpers.json`]: inline("FHIRHelpers", "text/cql", helpers),
  };
}

export function cqlGuide(files, { config, ...options } = {}) {
  return testGuide({
    files,
    loaders: [json()],
    plugins: [igResource(), cql(), snapshot(), terminology(), validate(), site(), libraryPages()],
    config: { sources: [{ dir: "input/resources" }], parameters: { "path-binary": "input/cql" }, ...config },
    ...options,
  });
}

export const faults = async (guide) =>
  (await guide.check())
    .filter(({ code, severity }) => code.startsWith("cql/") || severity === "error")
    .map(({ code, file, line, message }) => `${code} ${file}:${line} ${message}`);

export const elmOf = ({ content }, format = "json") =>
  atob(content.find(({ contentType }) => contentType === `application/elm+${format}`).data);
