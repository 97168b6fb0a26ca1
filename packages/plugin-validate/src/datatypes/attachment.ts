import type { Node } from "@fcc/fhirpath";
import { problems } from "../run/problems.ts";
import type { Run } from "../run/run.ts";
import { notBase64 } from "./primitive.ts";

function bytesOf(data: string | undefined): Buffer | undefined {
  return data === undefined || notBase64.test(data) ? undefined : Buffer.from(data, "base64");
}

/** The size of an Attachment's content, or of a base64Binary. */
export function attachmentSize(node: Node): number | undefined {
  return node.kind === "primitive"
    ? bytesOf(node.text())?.length
    : (bytesOf(node.text("data"))?.length ?? node.number("size"));
}

export function checkAttachment(node: Node, run: Run): void {
  const [size, hash] = [node.number("size"), node.text("hash")];
  if (size !== undefined && size < 0) run.report(problems.attachment(`The size ${size} is negative.`), node);
  const bytes = size === undefined && hash === undefined ? undefined : bytesOf(node.text("data"));
  if (!bytes) return;
  if (size !== undefined && size !== bytes.length) {
    run.report(problems.attachment(`The size is given as ${size}, but the data has ${bytes.length} bytes.`), node);
  }
  const actual = Bun.CryptoHasher.hash("sha1", bytes, "base64");
  if (hash !== undefined && hash !== actual) {
    run.report(problems.attachment(`The hash is given as ${hash}, but the data's SHA-1 in base64 is ${actual}.`), node);
  }
}
