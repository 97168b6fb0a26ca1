import { resolve } from "node:path";
import {
  type ClientCapabilities,
  createConnection,
  IPCMessageReader,
  IPCMessageWriter,
  type Position,
  type ServerCapabilities,
  type TextDocumentIdentifier,
  TextDocumentSyncKind,
  TextDocuments,
} from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import manifest from "../../package.json";
import { completionsAt } from "./features/completion.ts";
import { definitionAt } from "./features/definition.ts";
import { fixesFor } from "./features/fixes.ts";
import { hoverAt } from "./features/hover.ts";
import { referencesAt } from "./features/mentions.ts";
import { pageAt } from "./features/page.ts";
import { type Question, questionIn } from "./features/question.ts";
import { rename, renameRange } from "./features/rename.ts";
import { documentSymbols, workspaceSymbols } from "./features/symbols.ts";
import type { GuideOptions } from "./open-guide.ts";
import { normalised, placeOf } from "./ranges.ts";
import { pathOf, Workspace } from "./workspace.ts";

const showPage = "fcc.showPage";

const capabilities: ServerCapabilities = {
  positionEncoding: "utf-16",
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental },
  completionProvider: { triggerCharacters: [".", "[", "#", "^", "$", "(", '"', "<"] },
  hoverProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  documentSymbolProvider: true,
  workspaceSymbolProvider: true,
  renameProvider: { prepareProvider: true },
  codeActionProvider: { codeActionKinds: ["quickfix"] },
  workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
};

type Asked = { textDocument: TextDocumentIdentifier; position?: Position };

/** Serves the editor through the relay, until it says `exit`. `root` stands in when the editor names no folder. */
export function serve(root: string, options: GuideOptions): void {
  const connection = createConnection(new IPCMessageReader(process), new IPCMessageWriter(process));
  const workspace = new Workspace(connection, options);
  const documents = new TextDocuments(TextDocument);
  let client: ClientCapabilities = {};
  let folders: string[] = [];

  /** `typing` lets the answer rest on the guide as it was before the edits in the cursor's line. */
  async function ask<Answer>(
    { textDocument, position }: Asked,
    answer: (question: Question) => Answer,
    typing = false,
  ): Promise<Answer | null> {
    const { guide, file = "" } = workspace.find(textDocument.uri) ?? {};
    const place = placeOf(position ?? { line: 0, character: 0 });
    const text = guide?.buffers.get(file)?.text;
    const session = await guide?.session(typing ? { file, line: place.line } : undefined);
    return (guide && session?.untracked(() => answer(questionIn(guide, session, { file, text, ...place })))) ?? null;
  }

  connection.onInitialize((params) => {
    client = params.capabilities;
    const uris = params.workspaceFolders?.map(({ uri }) => uri) ?? [];
    folders = (uris.length > 0 ? uris : [params.rootUri ?? ""]).flatMap((uri) => pathOf(uri) ?? []);
    if (folders.length === 0) folders = [resolve(params.rootPath ?? root)];
    // VS Code lets only one of its servers register a command, and its extension has one of its own.
    const executeCommandProvider =
      params.initializationOptions?.commands === false ? undefined : { commands: [showPage] };
    return {
      capabilities: { ...capabilities, executeCommandProvider },
      serverInfo: { name: "fcc", version: manifest.version },
    };
  });
  connection.onInitialized(() => {
    for (const folder of folders) workspace.add(folder);
    if (!client.workspace?.workspaceFolders) return;
    connection.workspace.onDidChangeWorkspaceFolders(async ({ added, removed }) => {
      for (const folder of added.flatMap(({ uri }) => pathOf(uri) ?? [])) workspace.add(folder);
      for (const folder of removed.flatMap(({ uri }) => pathOf(uri) ?? [])) await workspace.remove(folder);
    });
  });
  connection.onShutdown(async () => void (await Promise.all(workspace.guides.map((guide) => guide.close()))));

  documents.onDidChangeContent(({ document }) => {
    const { uri, version } = document;
    const found = workspace.find(uri);
    found?.guide.setBuffer(found.file, { uri, version, text: normalised(document.getText()) });
  });
  documents.onDidClose(({ document }) => {
    const found = workspace.find(document.uri);
    found?.guide.setBuffer(found.file, undefined);
  });
  documents.listen(connection);

  connection.onCompletion((params) => ask(params, completionsAt, true));
  connection.onHover((params) => ask(params, hoverAt));
  connection.onDefinition((params) => ask(params, definitionAt));
  connection.onReferences((params) =>
    ask(params, (question) => referencesAt(question, params.context?.includeDeclaration)),
  );
  connection.onDocumentSymbol((params) => ask(params, documentSymbols));
  connection.onPrepareRename((params) => ask(params, renameRange));
  connection.onRenameRequest((params) => ask(params, (question) => rename(question, params.newName)));
  connection.onCodeAction((params) => ask(params, (question) => fixesFor(question, params)));
  connection.onWorkspaceSymbol(async ({ query }) => {
    const answers = workspace.guides.map((guide) =>
      ask({ textDocument: { uri: guide.uriOf("guide") } }, (question) => workspaceSymbols(question, query)),
    );
    return (await Promise.all(answers)).flatMap((symbols) => symbols ?? []);
  });

  connection.onRequest("fcc/page", (params: Asked) => ask(params, pageAt));
  connection.onExecuteCommand(async ({ command, arguments: [params] = [] }) => {
    const uri = command === showPage && params?.textDocument ? await ask(params, pageAt) : null;
    if (uri && client.window?.showDocument?.support) await connection.window.showDocument({ uri, external: true });
    return uri;
  });
  connection.onRequest("fcc/settled", async () => {
    await Promise.all(workspace.guides.map((guide) => guide.settled()));
    return null;
  });

  // What a plugin leaves running must not take the editor's server down with it.
  const logFailure = (error: unknown): void => console.error(error);
  process
    .on("uncaughtException", logFailure)
    .on("unhandledRejection", logFailure)
    .on("disconnect", () => process.exit(1));
  connection.listen();
  process.send?.("listening");
}
