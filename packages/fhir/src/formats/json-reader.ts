import { printParseErrorCode, visit } from "jsonc-parser";
import { isObject, numberOf } from "../decimal.ts";
import type { JsonObject } from "../resource.ts";
import { formatLimits, tooDeep } from "./limits.ts";
import type { ParseIssue } from "./parsed.ts";
import { IssueList, pathOf, Refusal, type Spot } from "./source-map.ts";

interface Open {
  value: JsonObject | unknown[];
  inside: Map<string | number, Spot>;
  /** The key or index that is being read. */
  step?: string | number;
  keyOffset: number;
  keep: boolean;
}

const explanations: Record<string, string> = {
  InvalidNumberFormat: "this is not a number",
  PropertyNameExpected: "a property name in double quotes is expected",
  ValueExpected: "a value is expected",
  ColonExpected: "a colon is expected",
  CommaExpected: "a comma is expected before this",
  CloseBraceExpected: "a closing } is missing",
  CloseBracketExpected: "a closing ] is missing",
  EndOfFileExpected: "there is more text after the end of the object",
  UnexpectedEndOfComment: "this comment is never closed",
  UnexpectedEndOfString: "this string is not closed on its line",
  UnexpectedEndOfNumber: "this number is cut short",
  InvalidUnicode: "\\u needs four hexadecimal digits",
  InvalidEscapeCharacter: "this string has a backslash that starts no escape; write \\\\ for a backslash",
  InvalidCharacter: "this string has a tab or other control character, which must be escaped",
};

/** The slow way to read JSON: it knows positions, and reads on past a fault. It throws a Refusal at a limit. */
export function readJson(
  text: string,
  strict: boolean,
  restore = (found: string) => found,
): { value?: JsonObject; issues: ParseIssue[]; spot?: Spot } {
  if (text.trim() === "") throw new Refusal("syntax", "The file is empty.", 0);
  const issues = new IssueList(text);
  const stack: Open[] = [];
  let root: { value: unknown; spot: Spot } | undefined;
  let comma: number | undefined;
  let broken = false;

  const here = (depth = stack.length): string =>
    pathOf(
      "",
      stack.slice(0, depth).flatMap((open) => open.step ?? []),
    );
  const add = (value: unknown, spot: Spot): void => {
    comma = undefined;
    const parent = stack.at(-1);
    if (!parent) root ??= { value, spot };
    else if (Array.isArray(parent.value)) {
      parent.step = parent.value.push(value) - 1;
      parent.inside.set(parent.step, spot);
    } else if (parent.step !== undefined && parent.keep) {
      parent.value[parent.step] = value;
      parent.inside.set(parent.step, { ...spot, offset: parent.keyOffset });
    }
  };
  const begin = (value: Open["value"], offset: number): void => {
    if (stack.length >= formatLimits.nesting) throw new Refusal("limit", tooDeep, offset);
    const inside: Open["inside"] = new Map();
    add(value, { offset, inside });
    stack.push({ value, inside, keyOffset: offset, keep: true });
  };
  const end = (): void => {
    if (strict && comma !== undefined && !broken) {
      issues.add("trailing-comma", "JSON does not allow a comma after the last item.", comma, here(stack.length - 1));
    }
    comma = undefined;
    stack.pop();
  };

  visit(
    text,
    {
      onObjectBegin: (offset) => begin({}, offset),
      onArrayBegin: (offset) => begin([], offset),
      onObjectEnd: end,
      onArrayEnd: end,
      onObjectProperty(key, offset) {
        const open = stack.at(-1) as Open;
        open.step = key;
        open.keyOffset = offset;
        open.keep = issues.admitsKey(key, open.inside.get(key), offset, here);
      },
      onLiteralValue(value, offset, length) {
        const digits = typeof value === "number" ? text.slice(offset, offset + length) : "";
        add(/\d$/.test(digits) ? numberOf(digits) : typeof value === "string" ? restore(value) : value, { offset });
      },
      onSeparator(separator, offset) {
        comma = separator === "," ? offset : undefined;
      },
      onComment(offset) {
        if (strict) issues.add("comment", "JSON does not allow comments.", offset, here(stack.length - 1));
      },
      onError(code, offset, length) {
        // What follows the first fault is mostly its echo.
        if (broken) return;
        broken = true;
        const why = explanations[printParseErrorCode(code)] ?? unexpected(text.slice(offset, offset + length));
        issues.add("syntax", `Invalid JSON: ${why}.`, offset, here(stack.length - 1));
      },
    },
    { allowTrailingComma: true },
  );

  const value = isObject(root?.value) ? root.value : undefined;
  if (!value && !broken) issues.add("not-an-object", "The file must hold one JSON object.", root?.spot.offset ?? 0);
  const type = typeof value?.resourceType === "string" ? value.resourceType : "Resource";
  for (const issue of issues.all) if (issue.path !== undefined) issue.path = type + issue.path;
  return { value, issues: issues.all, spot: root?.spot };
}

function unexpected(token: string): string {
  if (/^<{7}/.test(token)) return "this is the marker of an unresolved merge conflict";
  if (/^[\s\p{C}]/u.test(token)) {
    const code = token.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0");
    return `the invisible character U+${code} is not allowed here; replace it with a plain space`;
  }
  return `${token.slice(0, 40)} is not expected here; names and strings need straight double quotes`;
}
