import { isAbsolute, readXhtml, show } from "@fcc/fhir";
import { entryOf, findEntries, type Node, perNode } from "@fcc/fhirpath";
import { problems } from "../run/problems.ts";
import type { Run } from "../run/run.ts";

export const xhtmlOf = perNode((div) => readXhtml(div.text() ?? ""));

/** What `#name` can mean within a resource: anchors in its narratives, and the ids of its elements and resources. */
const anchorsIn = perNode((resource) => {
  const names = resource.descendants().flatMap((node) => {
    if (node.type === "xhtml") return xhtmlOf(node).anchors;
    return node.name === "id" ? (node.text() ?? []) : [];
  });
  return new Set(names);
});

export function checkNarrative(node: Node, run: Run): void {
  const div = node.one("div");
  if (!div || typeof div.value !== "string" || div.value === "") return;
  const { attributes, faults, hasContent, links, idrefs } = xhtmlOf(div);
  for (const fault of faults) run.report(problems.xhtml(fault), div, { invariant: "txt-1" });
  if (attributes && !hasContent) run.breaks("txt-2", "A narrative must have some text or an image.", div);
  for (const { url, isImage } of links) {
    const fault = linkFault(url, isImage, div);
    if (fault) run.report(problems["narrative-link"](`The ${isImage ? "image" : "link"} ${show(url)} ${fault}.`), div);
  }
  for (const id of idrefs) {
    if (!anchorsIn(div.top).has(id))
      run.report(problems["narrative-link"](`The idref ${show(id)} names nothing in the resource.`), div);
  }
  if (div.one("extension")) run.report(problems.xhtml("The div of a narrative cannot have extensions."), div);
  const [language, written] = [node.resource.text("language"), attributes?.["xml:lang"] ?? attributes?.lang];
  if (language && written && language.split("-")[0]?.toLowerCase() !== written.split("-")[0]?.toLowerCase())
    run.warn(problems.xhtml(`The narrative is in "${written}", but the resource is in "${language}".`), div);
}

/** RFC 2397: a media type if any, then one comma and the data. */
const dataUrl = /^data: *([\w!#$&^.+-]+\/[\w!#$&^.+-]+(;[^;,=]+=[^;,]*)*)?(;base64,[A-Za-z0-9+/=\s]+|,[^,]+)$/;

function linkFault(url: string, isImage: boolean, div: Node): string | undefined {
  if (url === "") return "is empty";
  if (url.startsWith("data:")) return dataUrl.test(url) ? undefined : "is not a valid data URL";
  if (/^\s*(javascript|vbscript):/i.test(url)) return "is a script";
  const [stray] = /[^\p{L}\p{N};/?:@&=+$,_.!~*'()%#[\]|-]/u.exec(url) ?? [];
  if (stray) return `has the character ${show(stray)}, which a URL cannot have`;
  if (!isImage && /^(urn|cid):/.test(url)) return "is not one that a browser can follow";
  if (!url.startsWith("#") || url === "#") return undefined;
  // The narratives of a Bundle are shown together.
  return anchorsIn(div.top).has(url.slice(1)) ? undefined : "leads to nothing in the resource";
}

/** `narrativeLink` points to the part of a narrative that shows an element. */
export function checkNarrativeLink(extension: Node, run: Run): void {
  const link = extension.text("value") ?? "";
  const [address = "", anchor] = link.split("#");
  const entry = entryOf(extension);
  const named = address && entry ? findEntries(entry.parent as Node, entry.text("fullUrl"), address)[0] : undefined;
  const scope = address ? named?.one("resource") : extension.top;
  const isLost = scope
    ? anchor !== undefined && !anchorsIn(scope).has(anchor)
    : entry && (address.startsWith("urn:") || !isAbsolute(address));
  if (isLost) run.report(problems["narrative-link"](`${show(link)} leads to no part of a narrative.`), extension);
}

export function checkTextLink(extension: Node, run: Run): void {
  const anchors = anchorsIn(extension.top);
  for (const part of extension.all("extension")) {
    const [name, value] = [part.text("url"), part.text("value")];
    const anchor = name === "htmlid" ? value : name === "data" && value?.startsWith("#") ? value.slice(1) : undefined;
    if (anchor && !anchors.has(anchor))
      run.report(problems["narrative-link"](`Nothing in the resource has the id ${show(anchor)}.`), extension);
  }
}
