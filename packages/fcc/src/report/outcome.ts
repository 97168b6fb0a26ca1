import type { Diagnostic } from "@fcc/core";
import type { Resource } from "@fcc/fhir";

const extensionBase = "http://hl7.org/fhir/StructureDefinition/operationoutcome";

/** FHIR's issue type, by the words in a diagnostic's code. */
const issueTypes: [RegExp, string][] = [
  [/not-checked/, "not-supported"],
  [/invariant/, "invariant"],
  [/binding|code|display/, "code-invalid"],
  [/required|too-few|min\b/, "required"],
  [/extension/, "extension"],
  [/unresolved|not-found/, "not-found"],
  [/^syntax\/|shape|unknown|cardinality|too-many|slic/, "structure"],
  [/primitive|fixed|pattern|range|length/, "value"],
];

export function outcomeOf(diagnostics: readonly (Diagnostic & { issueType?: string })[]): Resource {
  const issues = diagnostics.map(({ severity, code, message, path, file, line, column, issueType }) => {
    const extension = [
      ...(file ? [{ url: `${extensionBase}-file`, valueString: file }] : []),
      ...(line ? [{ url: `${extensionBase}-issue-line`, valueInteger: line }] : []),
      ...(column ? [{ url: `${extensionBase}-issue-col`, valueInteger: column }] : []),
      { url: `${extensionBase}-message-id`, valueString: code },
    ];
    return {
      extension,
      severity: severity === "info" ? "information" : severity,
      code:
        issueType ??
        issueTypes.find(([words]) => words.test(code))?.[1] ??
        (severity === "info" ? "informational" : "invalid"),
      details: { text: message },
      expression: path ? [path] : undefined,
    };
  });
  const allClear = { severity: "information", code: "informational", details: { text: "No issues found." } };
  return { resourceType: "OperationOutcome", issue: issues.length > 0 ? issues : [allClear] };
}
