// A Questionnaire's form: it enables and repeats items, and shows the QuestionnaireResponse that the answers make.
(() => {
  const make = (name, properties) => Object.assign(document.createElement(name), properties);
  const rulesOf = (item) => JSON.parse(item.dataset.item);
  const inside = (parent, selector) => [...parent.querySelectorAll(`:scope > ${selector}`)];
  const choiceOf = (holder, stem) => Object.entries(holder).find(([name]) => name.startsWith(stem))?.[1];

  function typed(type, field, unit) {
    const { value } = field;
    const answers = {
      integer: () => ({ valueInteger: Number(value) }),
      decimal: () => ({ valueDecimal: Number(value) }),
      quantity: () => ({ valueQuantity: { value: Number(value), unit: unit || undefined } }),
      date: () => ({ valueDate: value }),
      dateTime: () => ({ valueDateTime: new Date(value).toISOString() }),
      time: () => ({ valueTime: `${value}:00`.slice(0, 8) }),
      url: () => ({ valueUri: value }),
      attachment: () => ({
        valueAttachment: { contentType: field.files[0].type || undefined, title: field.files[0].name },
      }),
      reference: () => ({ valueReference: { reference: value } }),
      choice: () => ({ valueCoding: { code: value } }),
      coding: () => ({ valueCoding: { code: value } }),
    };
    return Object.hasOwn(answers, type) ? answers[type]() : { valueString: value };
  }

  function answersOf(item) {
    const { type } = rulesOf(item);
    return inside(item, ".answer").flatMap((box) =>
      [...box.querySelectorAll("label:not(.unit) > :is(input, select, textarea)")].flatMap((field) => {
        if (!field.value.trim() || (field.type === "checkbox" && !field.checked)) return [];
        if (field.matches(".other > *")) return { valueString: field.value };
        return box.matches(".options")
          ? JSON.parse(field.value)
          : typed(type, field, box.querySelector(".unit > input")?.value);
      }),
    );
  }

  /** Questionnaire.item.enableWhen. Of a question that repeats with its group, the nearest one counts. */
  function holds(condition, item) {
    const isMeant = (other) => rulesOf(other).linkId === condition.question;
    let asked;
    for (let around = item.parentElement; around && !asked; around = around.parentElement)
      asked = around.matches(".item") && isMeant(around) ? around : [...around.querySelectorAll(".item")].find(isMeant);
    const given = asked && !asked.closest("[data-off]") ? answersOf(asked).map((it) => choiceOf(it, "value")) : [];
    const wanted = choiceOf(condition, "answer");
    if (condition.operator === "exists") return given.length > 0 === wanted;
    const plain = (value) => value?.code ?? value?.reference ?? value;
    const [values, target] = [given.map((it) => it.value ?? plain(it)), wanted?.value ?? plain(wanted)];
    const isEqual = (value, at) =>
      value === target && (!wanted.system || !given[at].system || wanted.system === given[at].system);
    if (condition.operator === "!=") return !values.some(isEqual);
    const tests = {
      "=": isEqual,
      ">": (it) => it > target,
      "<": (it) => it < target,
      ">=": (it) => it >= target,
      "<=": (it) => it <= target,
    };
    return values.some(tests[condition.operator] ?? (() => false));
  }

  function refresh(form) {
    const conditional = [...form.querySelectorAll(".item")].filter((item) => rulesOf(item).enableWhen);
    // A condition may name a later question, so this goes round until nothing changes.
    for (let round = 0, changed = true; changed && round <= conditional.length; round++) {
      changed = false;
      for (const item of conditional) {
        const { enableWhen, enableBehavior } = rulesOf(item);
        const isOn = [enableWhen].flat()[enableBehavior === "any" ? "some" : "every"]((it) => holds(it, item));
        changed ||= isOn === item.hasAttribute("data-off");
        item.toggleAttribute("data-off", !isOn);
        item.hidden = !isOn || item.hasAttribute("data-hidden");
      }
    }
    // What cannot be seen, or lies in an optional group that is left empty, must not hold the form up.
    for (const field of form.querySelectorAll("[required], [data-required]")) {
      const optional = [...form.querySelectorAll("fieldset.item")].filter(
        (it) => it.contains(field) && !rulesOf(it).required,
      );
      field.dataset.required = "";
      field.required = !field.closest("[hidden]") && optional.every((group) => responseTo(group).length > 0);
    }
  }

  function responseTo(parent) {
    return inside(parent, ".item:not([data-off])").flatMap((element) => {
      const { linkId, text } = rulesOf(element);
      const [answer, item] = [answersOf(element), responseTo(element)];
      if (answer.length === 0) return item.length > 0 ? { linkId, text, item } : [];
      if (item.length > 0) answer[0].item = item;
      return { linkId, text, answer };
    });
  }

  function addButtons(form) {
    for (const item of form.querySelectorAll(".item")) {
      if (rulesOf(item).repeats && (item.matches("fieldset") || inside(item, ".answer:not(.options)").length > 0)) {
        const button = make("button", { type: "button", className: "another", textContent: fccLabel("Add another") });
        if (item.matches("fieldset")) item.after(button);
        else inside(item, ".answer")[0].after(button);
      }
    }
  }

  function addAnother(button) {
    const copy = button.previousElementSibling.cloneNode(true);
    for (const extra of copy.querySelectorAll("[data-added]")) extra.remove();
    for (const field of copy.querySelectorAll("label:not(.unit) > :is(input, select, textarea)")) {
      if (field.type === "checkbox") field.checked = false;
      else field.value = "";
    }
    copy.dataset.added = "";
    button.before(copy);
    copy.querySelector("input, select, textarea")?.focus();
  }

  for (const form of document.querySelectorAll("form.questionnaire")) {
    const output = make("pre", { hidden: true, tabIndex: 0 });
    form.after(output);
    addButtons(form);
    form.oninput = () => refresh(form);
    form.onclick = ({ target }) => {
      if (!target.matches(".another")) return;
      addAnother(target);
      refresh(form);
    };
    form.onreset = () => {
      for (const extra of form.querySelectorAll("[data-added]")) extra.remove();
      output.hidden = true;
      setTimeout(refresh, 0, form);
    };
    form.onsubmit = (event) => {
      event.preventDefault();
      const item = responseTo(form);
      const response = {
        resourceType: "QuestionnaireResponse",
        questionnaire: form.dataset.url,
        status: "in-progress",
      };
      output.textContent = JSON.stringify({ ...response, item: item.length > 0 ? item : undefined }, null, 2);
      output.hidden = false;
      output.focus();
    };
    refresh(form);
  }
})();
