import { type JsonObject, textsIn, upperBound } from "@fcc/fhir";
import type { Effect, Finding } from "../change.ts";
import { isSame, missingFrom } from "../sameness.ts";
import { listed, shown } from "../wording.ts";

/** Compares the properties of one object in two releases, and collects what it finds. */
export class Properties {
  constructor(
    readonly old: JsonObject,
    readonly now: JsonObject,
    private readonly kind: string,
    /** For readers, such as `OperationDefinition.parameter:subject`. */
    readonly path: string,
    /** The JSON path of `now`. */
    readonly at = path,
    readonly findings: Finding[] = [],
  ) {}

  /** The same for two objects inside these. */
  inner(old: JsonObject, now: JsonObject, property: string, name: string, kind = this.kind): Properties {
    const index = Array.isArray(this.now[property]) ? this.now[property].indexOf(now) : -1;
    const at = index < 0 ? this.at : `${this.at}.${property}[${index}]`;
    return new Properties(old, now, kind, `${this.path}.${property}:${name}`, at, this.findings);
  }

  found(effect: Effect, message: string, property?: string): void {
    const step = property ? `.${property}` : "";
    const at = property && this.now[property] !== undefined ? this.at + step : this.at;
    this.findings.push({ path: this.path + step, kind: this.kind, effect, message, at });
  }

  /** Any other value breaks whoever relied on the old one. */
  fixed(...properties: string[]): void {
    for (const property of properties) {
      const [before, after] = [this.old[property], this.now[property]];
      if (isSame(before, after)) continue;
      this.found(
        after === undefined && property.endsWith("Profile") ? "loosening" : "breaking",
        `Its ${property} went from ${shown(before)} to ${shown(after)}.`,
        property,
      );
    }
  }

  /** A list of what is on offer. With `emptyIsAll`, it is a restriction instead, which an empty list lifts. */
  offers(property: string, emptyIsAll = false): void {
    const [before = [], after = []] = [this.old, this.now].map((side) =>
      textsIn(side[property]).map((text) => text.split("|")[0] as string),
    );
    const [lost, gained] = [missingFrom(after, before), missingFrom(before, after)];
    if (emptyIsAll && (before.length === 0) !== (after.length === 0)) {
      const message =
        after.length > 0 ? `Its ${property} is now only ${listed(after)}.` : `Its ${property} is no longer limited.`;
      this.found(after.length > 0 ? "breaking" : "loosening", message, property);
      return;
    }
    if (lost.length > 0) this.found("breaking", `Its ${property} no longer has ${listed(lost)}.`, property);
    if (gained.length > 0) this.found("addition", `Its ${property} now has ${listed(gained)}.`, property);
  }

  /** Flags for which the value `strict` takes something away. One that is absent does not have that value. */
  flags(strict: boolean, ...properties: string[]): void {
    for (const property of properties) {
      const [before, after] = [this.old[property] === strict, this.now[property] === strict];
      if (before !== after)
        this.found(after ? "breaking" : "loosening", `Its ${property} is now ${after ? strict : !strict}.`, property);
    }
  }

  /** An upper limit, which is none when absent. */
  limit(property: string): void {
    const [before, after] = [this.old[property], this.now[property]];
    if (upperBound(before) === upperBound(after)) return;
    const effect = upperBound(after) < upperBound(before) ? "breaking" : "loosening";
    this.found(effect, `Its ${property} went from ${before ?? "none"} to ${after ?? "none"}.`, property);
  }

  /** Content whose meaning fcc does not know. */
  other(...properties: string[]): void {
    for (const property of properties.filter((each) => !isSame(this.old[each], this.now[each])))
      this.findings.push({
        path: `${this.path}.${property}`,
        kind: "content",
        effect: "unjudged",
        message: `Its ${property} changed.`,
        at: `${this.at}.${property}`,
      });
  }

  prose(...properties: string[]): void {
    const reworded = properties.filter((property) => !isSame(this.old[property], this.now[property]));
    const at = `${this.at}.${reworded[0]}`;
    if (reworded.length > 0)
      this.findings.push({
        path: this.path,
        kind: "prose",
        effect: "prose",
        message: `Its wording changed: ${reworded.join(", ")}.`,
        at,
      });
  }
}
