import type { Message, Spot } from "../../messages.ts";
import type { Handle } from "../../sources.ts";
import { withoutMarks } from "./digits.ts";

interface Location {
  startLine: number;
  startColumn: number;
}

/** SUSHI is given a block's handle as its file name, so its places are relative to the block. */
export interface SourceInfo {
  file?: Handle;
  location?: Location;
  appliedFile?: Handle;
  appliedLocation?: Location;
}

interface Log {
  handle: Handle;
  messages: Message[];
  /** The rule at work, for the messages that SUSHI gives no place. */
  rule?: SourceInfo;
}

const logs: Log[] = [];
const current = (): Log => logs.at(-1) as Log;

export function spotOf(info: SourceInfo | undefined): Spot | undefined {
  if (!info?.file || !info.location) return undefined;
  const spot: Spot = { handle: info.file, line: info.location.startLine, column: info.location.startColumn };
  if (info.appliedFile) spot.insertedAt = spotOf({ file: info.appliedFile, location: info.appliedLocation });
  return spot;
}

export function log(severity: Message["severity"], said: unknown, info?: SourceInfo, code?: Message["code"]): void {
  const { handle, messages, rule } = current();
  const text = withoutMarks(said instanceof Error ? said.message : String(said)).trim();
  messages.push({ severity, text, spot: spotOf(info) ?? spotOf(rule) ?? { handle, line: 1 }, code });
}

export const messageCount = (): number => current().messages.length;

export function atRule(rule: SourceInfo | undefined): void {
  current().rule = rule;
}

/** Runs `work` with SUSHI's messages going to `messages`. */
export function logging<Value>(handle: Handle, messages: Message[], work: () => Value): Value {
  const depth = logs.push({ handle, messages }) - 1;
  try {
    return work();
  } finally {
    logs.length = depth;
  }
}

const logger = {
  error: (said: unknown, info?: SourceInfo) => log("error", said, info),
  warn: (said: unknown, info?: SourceInfo) => log("warning", said, info),
  log: (level: "error" | "warn", said: unknown, info?: SourceInfo) => logger[level](said, info),
  info: () => {},
  debug: () => {},
};

/** In place of SUSHI's console logger. It asks for a "secret" one to gather the faults of a rule set's arguments. */
export const loggerModule = {
  logger,
  switchToSecretLogger(): Log {
    logs.push({ handle: current().handle, messages: [] });
    return current();
  },
  restoreMainLogger({ messages }: Log) {
    logs.pop();
    const having = (severity: string) =>
      messages.filter((message) => message.severity === severity).map(({ text }) => ({ message: text }));
    return { errors: having("error"), warnings: having("warning") };
  },
};
