import { serve } from "./loopback-server.ts";

// Each behaves as the source of that server does: Snowstorm at 24f9b2e70, and FHIRsmith at 030bbf068.

export const snomed = "http://snomed.info/sct";
export const edition = `${snomed}/900000000000207008/version/20260101`;
const terms = { "1": "One", "2": "Two", "3": "Three" };

const outcome = (issue) => ({ resourceType: "OperationOutcome", issue: [{ severity: "error", ...issue }] });

const parameters = (values) => ({
  resourceType: "Parameters",
  parameter: Object.entries(values)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => ({
      name,
      [{ boolean: "valueBoolean", string: "valueString", object: "resource" }[typeof value]]: value,
    })),
});

/** Concept 3 is inactive, and every filter or value set leaves it out. */
function read({ parameter }, inValueSet) {
  const given = Object.fromEntries(parameter.map(({ name, ...value }) => [name, Object.values(value)[0]]));
  const [include] = given.valueSet?.compose.include ?? [];
  const system = given.coding?.system ?? (inValueSet ? (given.system ?? include?.system) : given.url);
  const { code, display } = given.coding ?? given;
  const codes = inValueSet ? ["1", "2"] : ["1", "2", "3"];
  const expansion = {
    parameter: [{ name: "version", valueUri: `${snomed}|${edition}` }],
    total: codes.length,
    contains: codes.map((each) => ({ system, code: each, display: terms[each] })),
  };
  const hasOddFilter = include?.filter?.some(({ op }) => op !== "is-a");
  return { given, system, code, display, found: codes.includes(code), expansion, hasOddFilter };
}

export const snowstorm = () =>
  serve(({ path, body }) => {
    const refuse = (code, diagnostics) => Response.json(outcome({ code, diagnostics }), { status: 400 });
    if (path === "/fhir") return new Response("<html>Snowstorm FHIR API</html>");
    if (!/\$(expand|validate-code)$/.test(path)) return refuse("not-supported", "Invalid request");
    const inValueSet = path.includes("/ValueSet/");
    const { given, system, code, display, found, expansion, hasOddFilter } = read(body, inValueSet);
    const refused = (inValueSet ? ["excludeNested", "valueSetVersion"] : ["displayLanguage"]).find(
      (name) => name in given,
    );
    if (refused) return refuse("not-supported", `Input parameter '${refused}' is not supported.`);
    if (system !== snomed) return refuse("not-found", `Code system not found for parameters system='${system}'.`);
    if (hasOddFilter) return refuse("invalid", "Unexpected operation 'regex' for SNOMED CT ValueSet 'concept' filter.");
    if (path.endsWith("$expand")) return Response.json({ resourceType: "ValueSet", expansion });
    const message = inValueSet
      ? `The code '${code}' from CodeSystem '${system}' was not found in this ValueSet.`
      : "The code was not found in the specified code system.";
    if (!found) return Response.json(parameters({ result: false, code, system, version: edition, message }));
    const result = (display ?? terms[code]) === terms[code];
    return Response.json(
      parameters({ result, display: inValueSet ? undefined : terms[code], inactive: code === "3", version: edition }),
    );
  });

function fhirsmithAnswer(request, inValueSet, isExpansion = false) {
  const issue = (severity, code, kind, text) =>
    outcome({ severity, code, details: { coding: [{ code: kind }], text } });
  const { given, system, code, display, found, expansion, hasOddFilter } = read(request, inValueSet);
  if (hasOddFilter) return issue("error", "exception", "invalid-data", "The filter is not supported for SNOMED CT");
  if (system !== snomed) {
    const message = `A definition for CodeSystem '${system}' could not be found, so the code cannot be validated`;
    return parameters({ result: false, message, issues: issue("error", "not-found", "not-found", message) });
  }
  if (isExpansion) return { resourceType: "ValueSet", expansion };
  if (!found)
    return parameters({ result: false, issues: issue("error", "code-invalid", "invalid-code", "Unknown code") });
  const result = (display ?? terms[code]) === terms[code];
  const severity = result ? display && given.displayLanguage && "information" : "error";
  const issues = severity
    ? issue(severity, "invalid", "invalid-display", "There are no valid display names")
    : undefined;
  return parameters({
    result,
    issues,
    display: `${terms[code]} (finding)`,
    inactive: code === "3" || undefined,
    version: edition,
  });
}

export const fhirsmith = () =>
  serve(({ path, body }) => {
    if (path.endsWith("/$batch-validate-code")) {
      const parameter = body.parameter.map(({ name, resource }) => {
        const inValueSet = resource.parameter.some((given) => given.name === "url" || given.name === "valueSet");
        return { name, resource: fhirsmithAnswer(resource, inValueSet) };
      });
      return Response.json({ resourceType: "Parameters", parameter });
    }
    if (!/\$(expand|validate-code)$/.test(path)) return new Response("<pre>Cannot POST</pre>", { status: 404 });
    const answer = fhirsmithAnswer(body, path.includes("/ValueSet/"), path.endsWith("$expand"));
    return Response.json(answer, { status: answer.resourceType === "OperationOutcome" ? 500 : 200 });
  });
