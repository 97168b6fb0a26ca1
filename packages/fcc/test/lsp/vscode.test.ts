import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { repository, scratch } from "../../../../test-support/fcc.ts";

/** Runs the extension against stand-ins for VS Code and its client library. */
async function activated(root) {
  const [started, opened, handlers] = [[], [], {}];
  const folder = { name: "guide", uri: { scheme: "file", fsPath: root, toString: () => root } };
  const on = (name, handler) => Object.assign(handlers, { [name]: handler });
  const vscode = {
    commands: { registerCommand: on },
    env: { asExternalUri: (uri) => uri, openExternal: (uri) => opened.push(uri) },
    RelativePattern: Object,
    Uri: { parse: String },
    window: { activeTextEditor: { document: {}, selection: {} } },
    workspace: {
      isTrusted: false,
      workspaceFolders: [folder],
      findFiles: async () => [{ fsPath: join(root, "ig", "sushi-config.yaml") }],
      getConfiguration: () => new Map(Object.entries({ command: [], arguments: ["--offline"] })),
      getWorkspaceFolder: () => folder,
      onDidGrantWorkspaceTrust: (handler) => on("trust", handler),
      onDidChangeWorkspaceFolders() {},
      onDidChangeConfiguration() {},
    },
  };
  class LanguageClient {
    code2ProtocolConverter = { asTextDocumentPositionParams: () => ({}) };
    constructor(_id, _name, server) {
      this.start = () => started.push([server.command, ...server.args]);
    }
    sendRequest = (method) => `the answer to ${method}`;
  }
  const module = {};
  const load = (name) => ({ vscode, "vscode-languageclient/node": { LanguageClient } })[name] ?? require(name);
  new Function("require", "module", readFileSync(join(repository, "editors/vscode/extension.js"), "utf8"))(
    load,
    module,
  );
  await module.exports.activate({ subscriptions: [] });
  const trust = () => Object.assign(vscode.workspace, { isTrusted: true }) && handlers.trust();
  return { started, opened, handlers, trust };
}

test("the extension starts the guide's own fcc once the workspace is trusted, and opens a page", async () => {
  const manifest = { bin: { fcc: "packages/fcc/bin/launcher.cjs" } };
  using guide = scratch({ "node_modules/fcc/package.json": manifest, [`node_modules/fcc/${manifest.bin.fcc}`]: "" });
  const { started, opened, handlers, trust } = await activated(guide.root);
  expect(started).toEqual([]);
  await trust();
  expect(started).toEqual([[join(guide.root, "node_modules/fcc", manifest.bin.fcc), "lsp", "--stdio", "--offline"]]);
  await handlers["fcc.openPage"]();
  expect(opened).toEqual(["the answer to fcc/page"]);
});
