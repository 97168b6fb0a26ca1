import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import {
  createMessageConnection,
  type Diagnostic,
  type Position,
  type PublishDiagnosticsParams,
  StreamMessageReader,
  StreamMessageWriter,
  type TextEdit,
} from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { bin } from "./fcc.ts";

/** Starts `fcc lsp --stdio`, and drives it as an editor does. `folder` is the workspace's, if that is not the guide's. */
export async function editor({ root, offline }: { root: string; offline: string[] }, folder = root, entry = bin) {
  const child = spawn(process.execPath, [entry, "lsp", "--stdio", ...offline], { cwd: folder });
  const output = { stdout: [] as Buffer[], stderr: "" };
  child.stdout.on("data", (chunk) => output.stdout.push(chunk));
  child.stderr.on("data", (chunk) => {
    output.stderr += chunk;
  });
  const exited = once(child, "exit");
  const connection = createMessageConnection(
    new StreamMessageReader(child.stdout),
    new StreamMessageWriter(child.stdin),
  );
  const uriOf = (file: string): string => pathToFileURL(join(root, file)).href;
  const fileOf = (uri: string): string => relative(root, fileURLToPath(uri)).replaceAll("\\", "/");
  const documents = new Map<string, TextDocument>();
  /** What the editor shows, by file, and each notification that led to it. */
  const shown = new Map<string, Diagnostic[]>();
  const published: { file: string; version?: number; diagnostics: Diagnostic[] }[] = [];
  const waiting = new Set<() => void>();
  connection.onNotification(
    "textDocument/publishDiagnostics",
    ({ uri, version, diagnostics }: PublishDiagnosticsParams) => {
      shown.set(fileOf(uri), diagnostics);
      published.push({ file: fileOf(uri), version, diagnostics });
      for (const wake of waiting) wake();
    },
  );
  connection.listen();
  const workspaceFolders = [{ uri: pathToFileURL(folder).href, name: "guide" }];
  await connection.sendRequest("initialize", {
    processId: process.pid,
    rootUri: null,
    workspaceFolders,
    capabilities: {},
  });
  await connection.sendNotification("initialized", {});

  function open(file: string, text?: string): TextDocument {
    const document = documents.getOrInsertComputed(file, () => {
      const item = {
        uri: uriOf(file),
        languageId: "",
        version: 1,
        text: text ?? readFileSync(join(root, file), "utf8"),
      };
      void connection.sendNotification("textDocument/didOpen", { textDocument: item });
      return TextDocument.create(item.uri, "", 1, item.text);
    });
    if (text !== undefined && text !== document.getText()) splice(file, 0, document.getText().length, text);
    return document;
  }
  /** Sends one edit as a range, as editors do, and returns the new version. */
  function splice(file: string, start: number, end: number, text: string): number {
    const document = open(file);
    const contentChanges = [{ range: { start: document.positionAt(start), end: document.positionAt(end) }, text }];
    const { uri, version } = TextDocument.update(document, contentChanges, document.version + 1);
    void connection.sendNotification("textDocument/didChange", { textDocument: { uri, version }, contentChanges });
    return version;
  }
  // biome-ignore lint/suspicious/noExplicitAny: each request has its own answer.
  const request = (method: string, params: object = {}): Promise<any> => connection.sendRequest(method, params);

  return {
    pid: child.pid as number,
    output,
    shown,
    published,
    uriOf,
    fileOf,
    open,
    splice,
    request,
    ask: (method: string, file: string, position?: Position, more = {}) =>
      request(`textDocument/${method}`, { textDocument: { uri: uriOf(file) }, position, ...more }),
    close(file: string): void {
      documents.delete(file);
      void connection.sendNotification("textDocument/didClose", { textDocument: { uri: uriOf(file) } });
    },
    /** Applies a workspace edit to the buffers. */
    apply({ changes }: { changes: Record<string, TextEdit[]> }): void {
      for (const [uri, edits] of Object.entries(changes))
        open(fileOf(uri), TextDocument.applyEdits(open(fileOf(uri)), edits));
    },
    /** The first diagnostics that are sent for a version of a buffer. */
    first: (file: string, version: number) =>
      new Promise<Diagnostic[]>((resolve) => {
        const look = (): void => {
          const found = published.find((one) => one.file === file && one.version === version);
          if (found && waiting.delete(look)) resolve(found.diagnostics);
        };
        waiting.add(look);
        look();
      }),
    settled: () => request("fcc/settled"),
    /** Ends the session as the protocol says, and returns the exit code. */
    async exit(): Promise<number> {
      if (child.exitCode === null) {
        await connection.sendRequest("shutdown");
        await connection.sendNotification("exit");
      }
      return (await exited)[0];
    },
    async [Symbol.asyncDispose]() {
      await this.exit();
    },
  };
}
