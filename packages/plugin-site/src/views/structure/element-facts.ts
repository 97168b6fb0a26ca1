import { type Context, label } from "@fcc/core";
import {
  choiceValue,
  type ElementBinding,
  type ElementConstraint,
  type ElementDefinition,
  type ElementSlicing,
  type ElementType,
  extensionsOf,
  extensionValue,
  extensionValues,
  type JsonObject,
  listOf,
  objectsIn,
  textsIn,
  typeName,
} from "@fcc/fhir";
import { code, type Fact } from "../../html/blocks.ts";
import { canonicalLink, typeLink } from "../../html/links.ts";
import { inlineMarkdown } from "../../html/safe-markdown.ts";
import { type Html, html, join, phrase, raw } from "../../html/template.ts";
import { canonicalLinks, strengthBadge, valueSetLink } from "../shared/markup.ts";
import { dataValue } from "../shared/value.ts";

const toolsExtension = "http://hl7.org/fhir/tools/StructureDefinition/";

export const flags = {
  mustSupport: (): Html => html`<abbr class="must" title="${label("Must support")}">S</abbr>`,
  modifier: (): Html => html`<abbr title="${label("Modifier")}">?!</abbr>`,
  summary: (): Html => html`<abbr title="${label("In summaries")}">Σ</abbr>`,
  constrained: (): Html => html`<abbr title="${label("Has invariants")}">C</abbr>`,
};

/** Whether an invariant is one that every element, extension or resource has. */
export function isUniversal(key: unknown): boolean {
  return /^(ele|ext|dom)-\d+$/.test(String(key));
}

export function invariantsOf(element: ElementDefinition | undefined): ElementConstraint[] {
  return objectsIn(element?.constraint).filter(({ key }) => !isUniversal(key));
}

export function flagsOf(element: ElementDefinition): unknown[] {
  const constrained = invariantsOf(element).length > 0 || textsIn(element.condition).some((key) => !isUniversal(key));
  return [
    element.mustSupport === true && flags.mustSupport(),
    element.isModifier === true && flags.modifier(),
    element.isSummary === true && flags.summary(),
    constrained && flags.constrained(),
  ];
}

/** Puts the parts of one page's elements into words. A profile names the same few types hundreds of times. */
export class ElementFacts {
  readonly #types = new Map<string, Html>();
  readonly #valueSetLinks = new Map<unknown, Html>();

  /** `definitionsPage` is where the elements' anchors are. */
  constructor(
    readonly ctx: Context,
    readonly definitionsPage: string,
  ) {}

  definitionLink(id: string, text: unknown = id): Html {
    return html`<a href="${this.definitionsPage}#${id.replaceAll("%", "%25")}">${text}</a>`;
  }

  /** An element's id, which may break at its dots. */
  pathLink(id: string): Html {
    return this.definitionLink(id, join(id.split("."), raw("<wbr>.")));
  }

  types({ type, contentReference }: ElementDefinition): Html {
    if (typeof contentReference === "string")
      return phrase("See {element}", { element: code(contentReference.split("#").at(-1)) });
    const each = (): Html[] => objectsIn(type).map((one) => this.#type(one));
    return this.#types.getOrInsertComputed(JSON.stringify(type), () => join(each(), " | "));
  }

  valueSet(canonical: unknown): Html {
    return this.#valueSetLinks.getOrInsertComputed(canonical, () => valueSetLink(this.ctx, canonical));
  }

  /** What an element demands of its values, besides their number and type. */
  rules(element: ElementDefinition): Fact[] {
    const { ctx } = this;
    const value = (stem: string): Html | undefined => {
      const given = choiceValue(element, stem);
      return given === undefined ? undefined : dataValue(ctx, given);
    };
    return [
      ["Slicing", element.slicing && slicing(element.slicing)],
      ...(element.binding ? this.#bindings(element.binding) : []),
      ["Fixed value", value("fixed")],
      ["Pattern", value("pattern")],
      ["Default", value("defaultValue")],
      ["Minimum", value("minValue")],
      ["Maximum", value("maxValue")],
      ["Min length", extensionValue(element, "minLength")],
      ["Max length", element.maxLength],
      ["Value", element.mustHaveValue === true && label("must be present")],
      ["Value alternatives", element.valueAlternatives && canonicalLinks(ctx, element.valueAlternatives)],
      ...[...extensionsOf(element, "obligation"), ...extensionsOf(element, `${toolsExtension}obligation`)].map(
        (obligation): Fact => ["Obligation", this.#obligation(obligation)],
      ),
    ];
  }

  #type(type: ElementType): Html {
    const supported = (owner: unknown): unknown =>
      extensionValue(owner, "elementdefinition-type-must-support") === true && html` ${flags.mustSupport()}`;
    const links = (name: "profile" | "targetProfile"): Html => {
      const primitiveElements = listOf(type[`_${name}`]);
      return join(
        textsIn(type[name]).map((url, at) => [typeLink(this.ctx, url), supported(primitiveElements[at])]),
        " | ",
      );
    };
    const name = type.profile
      ? links("profile")
      : typeLink(this.ctx, typeName({ code: textsIn(type.code)[0] ?? "", extension: [...objectsIn(type.extension)] }));
    const aggregation = type.aggregation && html` <small>${join(textsIn(type.aggregation))}</small>`;
    return html`${name}${type.targetProfile && html`<wbr>(${links("targetProfile")})`}${supported(type)}${aggregation}`;
  }

  #bindings(binding: ElementBinding): Fact[] {
    const { valueSet, description, strength } = binding;
    const bound = (target: unknown, kind: unknown): Html => html`${this.valueSet(target)} ${strengthBadge(kind)}`;
    const asExtensions = [
      ...extensionsOf(binding, `${toolsExtension}additional-binding`),
      ...extensionsOf(
        binding,
        "http://hl7.org/fhir/5.0/StructureDefinition/extension-ElementDefinition.binding.additional",
      ),
    ].map((each) => ({ valueSet: extensionValue(each, "valueSet"), purpose: extensionValue(each, "purpose") }));
    const additional = [
      ...objectsIn(binding.additional as JsonObject[] | undefined),
      ...asExtensions,
      ...extensionValues(binding, "elementdefinition-maxValueSet").map((valueSet) => ({
        valueSet,
        purpose: "maximum",
      })),
      ...extensionValues(binding, "elementdefinition-minValueSet").map((valueSet) => ({
        valueSet,
        purpose: "minimum",
      })),
    ];
    return [
      [
        "Binding",
        valueSet ? bound(valueSet, strength) : [inlineMarkdown(this.ctx, description), " ", strengthBadge(strength)],
      ],
      ...additional.map((each): Fact => ["Additional binding", bound(each.valueSet, each.purpose)]),
    ];
  }

  #obligation(obligation: JsonObject): Html {
    const actors = extensionValues(obligation, "actor").map((actor) => canonicalLink(this.ctx, actor));
    const codes = join(extensionValues(obligation, "code").map(code));
    return actors.length > 0 ? phrase("{codes} for {actors}", { codes, actors: join(actors) }) : codes;
  }
}

function slicing({ rules, ordered, discriminator }: ElementSlicing): Html {
  const by = objectsIn(discriminator).map(({ type, path }) => phrase("{type} of {path}", { type, path: code(path) }));
  return join([
    rules,
    ordered === true && label("ordered"),
    by.length > 0 && phrase("by {means}", { means: join(by, ` ${label("and")} `) }),
  ]);
}
