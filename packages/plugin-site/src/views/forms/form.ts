// A Questionnaire as a form. questionnaire-form.js brings it to life, from what each item's `data-item` says.
import { type Context, label } from "@fcc/core";
import {
  choiceKey,
  choiceValue,
  extensionValue,
  isObject,
  type JsonObject,
  objectsIn,
  present,
  type Resource,
  type ValueSet,
} from "@fcc/fhir";
import { note } from "../../html/blocks.ts";
import { type Html, html, join, raw } from "../../html/template.ts";
import { conceptOf } from "../shared/codes.ts";

/** With more options than this, a code is typed. */
const mostOptions = 300;
const inputTypes = new Map(
  Object.entries({
    decimal: "number",
    integer: "number",
    quantity: "number",
    date: "date",
    dateTime: "datetime-local",
    time: "time",
    url: "url",
    attachment: "file",
  }),
);

/** As in `QuestionnaireResponse.item.answer`, such as `{ valueCoding }`. */
type Answer = JsonObject;

const answerIn = (holder: JsonObject): Answer[] => {
  const key = choiceKey(holder, "value");
  return key ? [{ [key]: holder[key] }] : [];
};

export function answerValueSet(
  ctx: Context,
  canonical: unknown,
  { contained }: Resource,
): ReturnType<Context["expand"]> {
  if (typeof canonical !== "string") return undefined;
  const own = objectsIn(contained).find(
    ({ resourceType, id }) => resourceType === "ValueSet" && `#${id}` === canonical,
  );
  return ctx.expand(own ? ({ ...own, contained } as ValueSet) : canonical);
}

function optionsOf(ctx: Context, item: JsonObject, questionnaire: Resource): Answer[] {
  if (item.type === "boolean") return [{ valueBoolean: true }, { valueBoolean: false }];
  const { codes = [] } = answerValueSet(ctx, item.answerValueSet, questionnaire) ?? {};
  const listed = codes.length > mostOptions ? [] : codes.filter(({ abstract }) => !abstract);
  return [
    ...objectsIn(item.answerOption).flatMap(answerIn),
    ...listed.map(({ system, code, display }) => ({ valueCoding: { system, code, display } })),
  ];
}

function wordsFor(ctx: Context, answer: Answer): unknown {
  const [value] = Object.values(answer);
  if (typeof value === "boolean") return label(value ? "Yes" : "No");
  if (!isObject(value)) return value;
  return value.display ?? conceptOf(ctx, value.system, value.code)?.display ?? value.code ?? value.reference;
}

function sameAnswer(a: Answer, b: Answer): boolean {
  const [first, second] = [a, b].map((answer) => Object.values(answer)[0]);
  return isObject(first) && isObject(second)
    ? (first.code ?? first.reference) === (second.code ?? second.reference)
    : `${first}` === `${second}`;
}

const attributes = (all: Record<string, unknown>): Html[] =>
  Object.entries(all).flatMap(([name, value]) =>
    value === undefined || value === false || isObject(value)
      ? []
      : html` ${raw(name)}="${value === true ? "" : value}"`,
  );

function question(ctx: Context, item: JsonObject, title: Html, questionnaire: Resource): Html {
  const options = optionsOf(ctx, item, questionnaire);
  const initial = [
    ...objectsIn(item.initial),
    ...objectsIn(item.answerOption).filter((it) => it.initialSelected),
  ].flatMap(answerIn);
  const isInitial = (option: Answer): boolean => initial.some((it) => sameAnswer(it, option));
  const isOpen = item.type === "open-choice" || /^optionsOr/.test(String(item.answerConstraint));
  const required = item.required === true;
  if (options.length === 0) {
    const [start] = initial.map((it) => choiceValue(it, "value"));
    const [unit] = objectsIn(extensionValue(item, "questionnaire-unit"));
    const value = isObject(start) ? (start.value ?? start.code ?? start.reference) : start;
    const common = {
      required,
      readonly: item.readOnly,
      maxlength: item.maxLength,
      placeholder: extensionValue(item, "entryFormat"),
    };
    const input =
      item.type === "text"
        ? html`<textarea rows="3"${attributes(common)}>${value}</textarea>`
        : html`<input${attributes({
            type: inputTypes.get(String(item.type)) ?? "text",
            step: (item.type === "decimal" || item.type === "quantity") && "any",
            min: extensionValue(item, "minValue"),
            max: extensionValue(item, "maxValue"),
            value: item.type === "dateTime" ? value && String(value).slice(0, 16) : value,
            ...common,
          })}>`;
    const unitName = unit?.display ?? unit?.code ?? (isObject(start) ? start.unit : undefined);
    const unitField =
      item.type === "quantity"
        ? html`<label class="unit"><span>${label("Unit")}</span><input${attributes({ value: unitName })}></label>`
        : unitName && html`<span class="unit">${unitName}</span>`;
    return html`<div class="answer"><label><span>${title}</span>${input}</label>${unitField}</div>`;
  }
  const other = isOpen && html`<label class="other"><span>${label("Other")}</span><input></label>`;
  const disabled = item.readOnly;
  if (item.repeats) {
    const boxes = options.map(
      (it) =>
        html`<label><input type="checkbox"${attributes({ value: JSON.stringify(it), checked: isInitial(it), disabled })}> ${wordsFor(ctx, it)}</label>`,
    );
    return html`<fieldset class="answer options"><legend>${title}</legend>${boxes}${other}</fieldset>`;
  }
  const choices = options.map(
    (it) => html`<option${attributes({ value: JSON.stringify(it), selected: isInitial(it) })}>${wordsFor(ctx, it)}`,
  );
  return html`<div class="answer options"><label><span>${title}</span><select${attributes({ required: required && !isOpen, disabled })}><option value="">${choices}</select></label>${other}</div>`;
}

function items(ctx: Context, all: unknown, questionnaire: Resource): Html[] {
  return objectsIn(all).map((item) => {
    const { linkId, text, type, repeats, required, enableWhen, enableBehavior } = item;
    const words = join(
      [item.prefix, text ?? objectsIn(item.code)[0]?.display ?? (type === "group" ? undefined : linkId)],
      " ",
    );
    const title = html`${words}${required === true && raw(' <b class="required" aria-hidden="true">*</b>')}`;
    const rules = JSON.stringify(present({ linkId, text, type, repeats, required, enableWhen, enableBehavior }));
    const start = html` class="item" data-item="${rules}"${extensionValue(item, "questionnaire-hidden") === true && raw(" data-hidden hidden")}`;
    const below = items(ctx, item.item, questionnaire);
    if (type === "group")
      return html`<fieldset${start}>${words.text && html`<legend>${title}</legend>`}${below}</fieldset>`;
    return html`<div${start}>${type === "display" ? html`<p>${words}</p>` : question(ctx, item, title, questionnaire)}${below}</div>`;
  });
}

export function form(ctx: Context, questionnaire: Resource): Html {
  const fields = items(ctx, questionnaire.item, questionnaire);
  if (fields.length === 0) return html``;
  const hasExpressions = /sdc-questionnaire-\w+Expression"/.test(JSON.stringify(questionnaire.item));
  return html`<details class="try"><summary>${label("Try it as a form")}</summary>
    ${note(join([label("What you enter stays in your browser."), hasExpressions && label("Expressions are not evaluated here.")], " "))}
    <form class="questionnaire" method="dialog"${attributes({ "data-url": questionnaire.url })}>${fields}
    <p class="needs-script"><button>${label("Show the response")}</button> <button type="reset">${label("Reset")}</button></p></form></details>`;
}
