import type { problems } from "./problems.ts";

type Code = keyof typeof problems;

/**
 * SUSHI's messages have no codes. The first row with a message's opening gives one, and a group captures what could
 * not be found. `§` is one name or path: an opening never looks inside it, since those words are the author's.
 *
 * The last column has the words for which fcc 0.1.0 chose that code wherever they stood.
 */
const rows: [code: Code, openings: string[], formerly?: RegExp][] = [
  [
    "not-found",
    [
      "(?:Parent|InstanceOf) (§) not found",
      'No definition for the type "(.*?)" could be found',
      "Cannot create § extension; unable to locate extension definition for: (§)\\.$",
      "Cannot (?:find definition|assign Instance at path .* Definition not found) for Instance: (§)\\.(?: |$)",
      "Could not find (?:a resource named|resource) (§)",
      "Cannot use canonical URL of (§) because it does not exist",
      "SUSHI tried to find profile (§)",
      "The extension (§) (?:requires|was not found)",
      'Resolved value "(.*?)" is not a valid URI',
      "Structure Definition (§) is missing a snapshot",
    ],
  ],
  [
    "path",
    [
      "(?:No element found at path|The element or path you referenced does not exist:) \\S*xtension\\[([^\\]]*[:$][^\\]]*)\\]",
      "No element found at path|The element or path you referenced|Could not find element|Error processing path",
      "The first index in|(?:Invalid|Inadvisable) path|When assigning values|Unable to assign value at §: choice",
    ],
    /unmatched brackets|Soft Indexing|choice element's type|must use a specific type/,
  ],
  ["reference", ["Cannot find the entity referenced at (§)\\. ", "Reference assignments|Referenced types? "]],
  ["cycle", ["Circular d|The definition of § may be incomplete"]],
  [
    "rule-set",
    [
      "RuleSet § contains|Inserting § will|Rule of type|Skipping RuleSet|The 'Mixins'|Do not insert",
      "(?:Could not find parameterized|Failed to parse|Unable to find definition for) RuleSet",
      "Incorrect number of parameters|(?:Error|Warning)\\S* parsing insert rule",
    ],
    /RuleSet/,
  ],
  ["alias", ["Alias (?:declarations|§ cannot|§ includes uns)|Value § does not resolve"], /does not resolve as alias/],
  [
    "indentation",
    [
      "A rule that does not|(?:Cannot|Unable to) determine path context|Rule cannot be indented",
      "The (?:special '\\.' path|first rule of|previous line)",
    ],
    /indent|left-aligned|establish a context/,
  ],
  ["required", ["Element § has minimum cardinality"]],
  ["slice-name", ["Sliced element|Element § has its cardinality satisfied|§ has an array item"]],
  ["value", ["Cannot assign|Unable to assign|§ contains multiple choice|xhtml div"], /multiple choice value/],
  [
    "version",
    ["§ was requested|§ is based on § version|Extension slice § on § pins"],
    /was requested|but SUSHI found version/,
  ],
  ["name", ['The name "|The string "']],
  [
    "metadata",
    [
      "Metadata field|The definition for|Invalid (?:Usage|parent)|No usage|Do not specify a system for instance",
      "(?:§ ){2,3}has a (?:description|title) field|Instance § is not an instance of",
      'Cannot directly change type|(?:§ ){1,2}"§" cannot declare|Unable to add Mapping',
    ],
    /should not be empty|[uU]sage|[pP]arent|InstanceOf/,
  ],
  ["invariant", ["Invariant § (?:has|is missing)|Cannot apply § constraint"]],
  ["binding", ["Cannot bind "]],
  ["type", ['The type "']],
  [
    "code",
    [
      "Code\\S* .* not defined for system §$|(?:CodeSystem|ValueSet) § already|Concept § (?:must|specifies)",
      "Could not find (?:concept|.* in concept hierarchy)|Do not include the system|Only one concept",
      "The user-specified \\^count|The fully qualified code|Applying value set bindings to a CodeableReference",
    ],
    /not defined for system|already (?:contains code|includes)|[cC]oncept|fully qualified code/,
  ],
  ["binding", ["Bindings can only|Can not bind|Cannot override § binding|The 'units' keyword"], /[bB]ind/],
  [
    "cardinality",
    [
      "Cardinality on|Cannot constrain cardinality|Neither side of|The '(?:min|max)' cardinality",
      "The min must|At least one slice",
    ],
    /[cC]ardinality/,
  ],
  [
    "extension",
    ["Extension on|Inline extensions|(?:Instance of )?(?:[nN]on-)?[mM]odifier extension"],
    /^(?:modifier)?extension/i,
  ],
  [
    "slicing",
    [
      "Slice named|Slicing ordering|An element with a slice name|Cannot (?:create § slice|slice element|constraint slicing|specify type on)",
      "Could not get sliced|§ is a slice|The sum of mins|Type constraint on § would",
    ],
    /[sS]lic(?:e|ing)/,
  ],
  [
    "type",
    [
      "A resourceType of|As a FHIR choice|Multiple (?:instances|profiles)|§ is an invalid type|§ includes duplicate",
      "The targetType|The type § is not abstract|Type (?:constraint|characteristics)|Detected FSH entity",
    ],
    /\b[tT]ypes?\b/,
  ],
  [
    "mapping",
    [
      "Skipping Mapping|Mapping rules must|Do not specify a system for mapping|Invalid mapping|Multiple mappings|Unable to find source",
    ],
    /[mM]apping/,
  ],
];

const patterns = new Map<string[], RegExp>();
const patternOf = (openings: string[]): RegExp => new RegExp(`^(?:${openings.join("|").replaceAll("§", "\\S+")})`);

export function classify(text: string): { code: Code; formerCode: Code; unresolved?: string } {
  let formerCode: Code | undefined;
  for (const [code, openings, formerly] of rows) {
    const match = patterns.getOrInsertComputed(openings, patternOf).exec(text);
    if (match) return { code, formerCode: formerCode ?? code, unresolved: match.slice(1).find(Boolean) };
    if (formerly?.test(text)) formerCode ??= code;
  }
  return { code: "rule", formerCode: formerCode ?? "rule" };
}
