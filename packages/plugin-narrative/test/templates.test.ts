import { afterAll, expect, test } from "bun:test";
import { testGuide } from "@fcc/core/testing";
import json from "@fcc/plugin-json";
import narrative from "../src/index.ts";

const file = "input/liquid/Patient.liquid";
const amy = {
  resourceType: "Patient",
  id: "amy",
  name: [{ family: "<script>x</script> & co", given: ["Amy", "Bo", "Cy"] }],
  birthDate: "2001-02-03",
  maritalStatus: { text: "Single" },
};
const guide = await testGuide({
  loaders: [json()],
  plugins: [narrative()],
  files: {
    "input/examples/amy.json": amy,
    "input/liquid/row.html": "<b>{{ include.label }}: {{ include.of.given.first() }}</b>",
    [file]: "",
  },
});
afterAll(() => guide.close());

async function narrated(template) {
  await guide.edit({ [file]: template });
  const faults = (await guide.check()).map(({ file, line, code }) => `${file}:${line} ${code}`);
  return { faults, body: /^<div[^>]*>(.*)<\/div>$/s.exec(guide.ctx.resource("Patient/amy").text.div)[1] };
}

test.each([
  ['<div xmlns="http://www.w3.org/1999/xhtml">{{ Patient.name.given }}<br>&nbsp;</div>', "Amy, Bo, Cy<br/>"],
  ["{% if photo %}{{ name) }}{% endif %}unreached", "unreached"],
  ["{{ maritalStatus }}", "Single"],
  ["{% for id in name.given reversed %}{{ forloop.index }}{{ id }}{% endfor %}{{ id }}", "1Cy2Bo3Amyamy"],
  ["{% for g in name.given offset: 1 %}{{ g }}{% if g = 'Bo' %}{% break %}{% endif %}{% endfor %}", "Bo"],
  ["{% for p in photo %}a{% else %}none{% endfor %}", "none"],
  ['{% if active %}a{% elsif id = "amy" %}b{% else %}c{% endif %}', "b"],
  [
    "{% assign n = name.given || join: '-' || upcase %}{% capture c %}{{ n.length() }}{% endcapture %}{{ n }} {{ %c }}",
    "AMY-BO-CY 9",
  ],
  ["{{ id | 'x' }} {{ 7 || divided_by: 2 }} {{ birthDate || date: '%A %-d %b %Y' }}", "amy, x 3 Saturday 3 Feb 2001"],
  ["{{ '*a*' || markdownify }}", "<p><em>a</em></p>"],
  ["{% include row.html label='Name' of=name %}", "<b>Name: Amy</b>"],
  ['<a href="javascript:a" onclick="a">{{ name.family }}</a>', "<a>&lt;script&gt;x &amp; co</a>"],
])("%s", async (template, body) => {
  expect(await narrated(template)).toEqual({ faults: [], body });
});

test.each(["{{ name. }}", "{% if id %}", "{{ id || nothing }}", "{% include gone.html %}", "{% include patient %}"])(
  "%s is reported at its line, and the standard narrative is used",
  async (template) => {
    const { faults, body } = await narrated(`a\n${template}\n`);
    expect(faults).toEqual([`${file}:2 narrative/bad-template`]);
    expect(body).toContain("2001-02-03");
  },
);
