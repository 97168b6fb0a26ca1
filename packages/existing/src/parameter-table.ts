/** What fcc does with one of the IG Publisher's parameters. docs/migrating.md is written from this table. */
export interface ParameterUse {
  acts: boolean;
  /** What it does, or why it has no effect. One sentence. */
  about: string;
}

const acts = (about: string): ParameterUse => ({ acts: true, about });
const ignored = (about: string): ParameterUse => ({ acts: false, about });

const tooling = ignored("It tunes the Publisher's own logs, caches or statistics.");
const folders = ignored("fcc writes to `dist/<target>` and `.fcc`.");
const layout = ignored("The site's layout comes from a theme.");
const conversion = ignored("fcc converts nothing to another release. Add a target for each.");
const factories = ignored("Test data and data sets are not made.");

const stamped = ["version", "publisher", "contact", "jurisdiction", "context", "copyright", "wg"];
const overwrites = acts("Puts the guide's value on each canonical resource, unless `false`.");
const fills = acts("Gives the guide's value to the canonical resources that have none.");

/** Every code of `PublisherIGLoader.initializeFromIg`, of FHIR's own list, and of HL7's base template. */
export const parameterTable: Readonly<Record<string, ParameterUse>> = {
  // Sources
  "path-resource": acts("A further folder of resources. With `/*`, its subfolders too."),
  "autoload-resources": acts("With `false`, only the listed resources are loaded."),
  "path-binary": acts("A folder of CQL, and of other files that attachments name as `ig-loader-<file>`."),
  "path-pages": acts("A further folder of pages."),
  "path-data": acts("A further folder for `site.data`."),
  "page-factory": acts("Makes a page from one template for each type or listed item."),
  "path-expansion-params": acts("Shown by the `expansion-params` fragment. It does not change expansions."),

  "path-liquid": acts("One more folder of narrative templates."),
  "path-liquid-ig": acts("A folder of narrative templates, which win over the others."),
  "path-liquid-template": ignored("Only the guide's own narrative templates are used."),
  "requirements-category-vs": acts("Names the categories of conformance statements."),

  "custom-resource": ignored("Resource types of a guide's own are not supported."),
  "additional-resource": ignored("Resource types of a guide's own are not supported."),
  "path-factory": factories,
  "test-data-factories": factories,
  dataset: factories,
  viewDefinition: ignored("View definitions are not run."),
  "path-test": ignored("The package holds no tests."),
  "path-other": ignored("The package holds no other files."),
  "profile-test-cases": ignored("The cases are not run. Write negative examples instead."),

  // Resources
  ...Object.fromEntries(stamped.map((field) => [`apply-${field}`, overwrites])),
  ...Object.fromEntries(stamped.map((field) => [`default-${field}`, fills])),
  "apply-license": ignored("No resource but the ImplementationGuide has a licence."),
  "default-license": ignored("No resource but the ImplementationGuide has a licence."),
  apply: ignored("The Publisher ignores it too. Use `apply-version` and its like."),
  "propagate-status": acts("Passes on the guide's standards status and maturity, unless `false`."),
  "auto-oid-root": acts("Gives each canonical resource an OID, as recorded in `oids.ini`."),
  "resource-language-policy": acts("Sets `language`, from the guide or its jurisdiction."),
  "pin-canonicals": acts("Adds versions to canonical references."),
  "pin-manifest": acts("Puts those versions in a Parameters resource instead."),
  "suppress-mappings": acts("Leaves the base's mappings with this URI, or with `*` all of core's, out of snapshots."),
  "no-narrative": acts("Generates no narrative for `Type/id`."),
  generate: ignored("Narratives are always generated, and examples never."),
  "infer-resource-conformance": ignored("Only what a CapabilityStatement states is shown."),

  // Checks
  "path-suppressed-warnings": acts("Where `ignoreWarnings.txt` is."),
  "no-validate": acts("Skips the validation of `Type`, `Type/id` or `*/id`."),
  "special-url": acts("A URL that need not be `<canonical>/<Type>/<id>`."),
  "special-url-base": acts("A second base for such URLs."),
  "extension-domain": acts("Allows undefined extensions whose URL starts with this."),
  "allow-extensible-warnings": acts("Reports codes outside an extensible binding."),
  "display-warnings": acts("Makes a wrong display a warning."),
  "no-usage-check": acts("Does not ask for examples of extensions and data type profiles."),
  "bundle-references-resolve": acts("Makes a reference in a Bundle that leads nowhere an error."),
  validation: acts("`allow-any-extensions` allows every undefined extension. Other values have no effect."),
  "suppressed-ids": acts("These resources, or all `$examples`, may have an id though their profile forbids one."),
  "r5-bundle-relative-reference-policy": ignored("References in Bundles follow the target's release."),
  "rule-broken-links": ignored("A dead link is always a warning."),
  "html-exempt": ignored("Pages are not checked for HL7's header."),
  "no-cibuild-issues": ignored("Links to CI builds are not reported."),
  "ig-expansion-parameters": ignored("Expansions take no parameters."),
  "expansion-parameter": ignored("Expansions take no parameters."),

  // Languages
  "i18n-default-lang": acts("The language that the guide is written in."),
  "i18n-lang": acts("A further language."),
  "translation-sources": acts("A folder of translations."),
  "translation-supplements": acts("The same as `translation-sources`."),
  "language-translations-mode": acts(
    "With `preserve`, a language's package keeps the other languages as translations.",
  ),
  "lang-pack": acts("Translations of a dependency's code systems become supplements."),

  // Other releases
  "r4-exclusion": acts("Leaves a resource out of `package.r4.tgz`."),
  "r4b-exclusion": acts("Leaves a resource out of `package.r4b.tgz`."),
  "generate-version": conversion,
  "conversion-version": conversion,
  "r4-inclusion": conversion,
  "r4b-inclusion": conversion,
  "r5-inclusion": conversion,

  // Earlier versions
  "version-comparison": acts("Adds a page of the changes since that version. Without it, none is made."),
  "version-comparison-master": ignored("Changes are listed on the comparison page, not marked on each resource's."),
  "ipa-comparison": acts("Adds a page that compares the profiles with that version of IPA."),
  "ips-comparison": acts("Adds a page that compares the profiles with that version of IPS."),
  "path-history": ignored("It is only kept in the ImplementationGuide."),

  // The site
  copyrightyear: acts("Shown in the footer."),
  releaselabel: acts("Shown in the header."),
  "show-inherited-invariants": acts("With `false`, a profile's table of invariants has only its own."),
  excludexml: acts("Leaves out the XML pages and files."),
  excludejson: acts("Leaves out the JSON pages and files."),
  excludettl: acts("Leaves out the Turtle pages and files."),
  excludemap: acts("Leaves out the pages of mappings."),
  "related-ig": acts("A guide for the `related-igs` fragments to list. It is not loaded."),
  "generate-uml": ignored("No class diagrams are made for profiles."),
  "codesystem-property": ignored("A code system's page shows all its properties."),
  "generate-xml": ignored("The Publisher ignores it too. Use `excludexml`."),
  "generate-json": ignored("The Publisher ignores it too. Use `excludejson`."),
  "generate-turtle": ignored("The Publisher ignores it too. Use `excludettl`."),
  "template-openapi": ignored("OpenAPI comes from `fcc codegen`."),
  "template-html": layout,
  "template-md": layout,
  "html-template": layout,
  "active-tables": layout,
  "tabbed-snapshots": layout,
  "fixed-value-format": layout,
  "format-date": layout,
  "format-datetime": layout,
  "wcag-conformant": layout,
  "no-xig-link": layout,
  "fmm-definition": layout,
  "globals-in-artifacts": layout,
  artifactsOnRoot: layout,
  noRootToc: layout,
  shownav: layout,
  excludeflags: layout,
  excludelogbinaryformat: layout,

  // The Publisher's own workings
  "path-output": folders,
  "path-temp": folders,
  "path-qa": folders,
  "path-tx-cache": ignored("fcc has a terminology cache of its own."),
  "find-other-resources": ignored("The Publisher ignores it too. Use `autoload-resources`."),
  "produce-jekyll-data": ignored("fcc does not run Jekyll."),
  "no-expansions-files": acts("Leaves out `expansions.json`."),
  "no-ig-database": ignored("fcc writes no such file."),
  logging: tooling,
  "log-loaded-resources": tooling,
  "logged-when-scanning": tooling,
  "tx-unload-early": tooling,
  "usage-stats-opt-out": tooling,
  "validation-duration-report-cutoff": tooling,
  "wantGen-*": tooling,
};

/** Nothing, for a code that the Publisher does not know either. */
export function useOfParameter(code: string): ParameterUse | undefined {
  const key = code.replace(/^.+#/, "").replace(/^wantGen-.+/, "wantGen-*");
  return Object.hasOwn(parameterTable, key) ? parameterTable[key] : undefined;
}
