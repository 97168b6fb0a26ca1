/** One step of a discriminator's path. `name` is that of a child, the URL of an extension, or a type. */
export interface DiscriminatorStep {
  readonly kind: "child" | "extension" | "type" | "resolve";
  readonly name: string;
}

const identifier = String.raw`(?:[A-Za-z_]\w*|\x60[^\x60]+\x60)`;
const type = String.raw`(?:FHIR\.)?(${identifier})`;
const step = new RegExp(
  String.raw`\s*(?:\$this|(resolve)\s*\(\s*\)|extension\s*\(\s*(?:'([^']*)'|"([^"]*)")\s*\)|` +
    String.raw`(?:ofType|as)\s*\(\s*${type}\s*\)|(${identifier}))\s*(?:\.(?!$)|$)`,
  "gy",
);
/** `(value as Quantity).code` says what `value.as(Quantity).code` does. */
const operator = new RegExp(String.raw`^\s*\(?(.+?)\s+as\s+${type}\s*\)?`);

const parsed = new Map<string, readonly DiscriminatorStep[] | undefined>();

/**
 * The steps of a path in the restricted FHIRPath of discriminators (FHIRPath in FHIR, "Restricted Subset").
 * `$this` has none, and a path outside the subset gives `undefined`. Many guides write `value[x]` for `value`.
 */
export function discriminatorSteps(path: string): readonly DiscriminatorStep[] | undefined {
  return parsed.getOrInsertComputed(path, () => {
    const text = String(path).replaceAll("[x]", "").replace(operator, "$1.as($2)");
    const parts = [...text.matchAll(step)];
    if (parts.length === 0 || parts.map(([part]) => part).join("") !== text) return undefined;
    return parts.flatMap(([, resolve, url, quotedUrl, typeName, child]): DiscriminatorStep[] => {
      if (resolve) return [{ kind: "resolve", name: "" }];
      const extension = url ?? quotedUrl;
      if (extension !== undefined) return [{ kind: "extension", name: extension }];
      const name = (typeName ?? child)?.replaceAll("`", "");
      return name ? [{ kind: typeName ? "type" : "child", name }] : [];
    });
  });
}
