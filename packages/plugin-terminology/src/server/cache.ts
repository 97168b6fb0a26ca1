import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import type { Context } from "@fcc/core";
import { decodeText, isObject, type JsonObject, listOf, textsIn } from "@fcc/fhir";
import { keyOf, type Question, type Reply } from "./question.ts";

// Users commit these files, so every later fcc must read this format: a header line, then one answer a line, sorted.
const format = "fcc-terminology-cache";
const version = 1;

export interface CacheFile {
  /** By the question's key. */
  replies: Map<string, Reply>;
  /** The numbers of the lines that hold no answer, such as the markers of a merge conflict. */
  damaged: number[];
  /** It is in a later format than this fcc knows, and must be left as it is. */
  later: boolean;
}

/** One file for each code system or value set. The hash tells apart URLs that differ only in case or punctuation. */
export function cacheFileName({ valueSet, system }: Question): string {
  const url = valueSet ?? system ?? "";
  const words =
    url
      .toLowerCase()
      .replace(/^https?:/, "")
      .match(/[a-z\d]+/g) ?? [];
  const hash = createHash("sha256").update(url).digest("hex").slice(0, 8);
  return `${words.join("-").slice(-60).replace(/^-/, "") || "system"}-${hash}.jsonl`;
}

export function parseCacheFile(text: string | undefined): CacheFile {
  const file: CacheFile = { replies: new Map(), damaged: [], later: false };
  for (const [index, line] of (text ?? "").split("\n").entries()) {
    if (line.trim() === "") continue;
    const row = parseLine(line);
    if (row?.format === format) {
      if (row.version !== version) return { replies: new Map(), damaged: [], later: true };
    } else if (row && isQuestion(row.question) && isReplyTo(row.question, row.answer)) {
      file.replies.set(keyOf(row.question), row.answer);
    } else {
      file.damaged.push(index + 1);
    }
  }
  return file;
}

/** What is on disk now, whatever the build has read before. */
export function readCacheFile({ config, boundary }: Context, file: string): CacheFile {
  if (boundary.refusal(file)) return parseCacheFile(undefined);
  try {
    const decoded = decodeText(readFileSync(resolve(config.root, file)));
    return parseCacheFile("text" in decoded ? decoded.text : undefined);
  } catch {
    return parseCacheFile(undefined);
  }
}

export function addToCacheFile(ctx: Context, file: string, added: ReadonlyMap<string, Reply>): void {
  ctx.boundary.write(file, formatCacheFile(new Map([...readCacheFile(ctx, file).replies, ...added])));
}

function formatCacheFile(replies: ReadonlyMap<string, Reply>): string {
  const rows = [...replies.keys()]
    .sort()
    .map((key) => `{"question":${key},"answer":${JSON.stringify(replies.get(key))}}`);
  return `${[JSON.stringify({ format, version }), ...rows].join("\n")}\n`;
}

function parseLine(line: string): JsonObject | undefined {
  try {
    const row: unknown = JSON.parse(line);
    return isObject(row) ? row : undefined;
  } catch {
    return undefined;
  }
}

function isQuestion(value: unknown): value is Question {
  return (
    isObject(value) && (value.filter === undefined || (Array.isArray(value.filter) && value.filter.every(isObject)))
  );
}

const hasText = (value: JsonObject, ...names: string[]): boolean =>
  names.every((name) => value[name] === undefined || typeof value[name] === "string");

function isReplyTo(question: Question, value: unknown): value is Reply {
  if (!isObject(value) || !hasText(value, "reason", "display", "system", "version", "server")) return false;
  if (question.code !== undefined) return ["valid", "invalid", "unknown"].includes(value.verdict as string);
  const isCode = (code: unknown) =>
    isObject(code) && typeof code.code === "string" && hasText(code, "system", "display");
  if (value.codeSystems !== undefined && textsIn(value.codeSystems).length !== listOf(value.codeSystems).length)
    return false;
  return Array.isArray(value.codes) && value.codes.every(isCode) && (value.complete === true || Boolean(value.reason));
}
