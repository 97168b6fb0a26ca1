// Starts one `fcc lsp` for each workspace folder that holds a guide. All that it can do is in that server.
const { existsSync, readFileSync } = require("node:fs");
const { dirname, join } = require("node:path");
const { commands, env, RelativePattern, Uri, window, workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

const configs = "**/{fcc.config.*,sushi-config.yaml,sushi-config.yml,ig.ini}";
const clients = new Map();
let restarting = Promise.resolve();

/** The script of the fcc that is installed in a folder or above it. */
function installedIn(folder) {
  const home = join(folder, "node_modules", "fcc");
  const manifest = join(home, "package.json");
  // npm has an unrelated package of this name.
  if (existsSync(join(home, "packages", "fcc"))) return join(home, JSON.parse(readFileSync(manifest, "utf8")).bin.fcc);
  return dirname(folder) === folder ? undefined : installedIn(dirname(folder));
}

function serverFor(folder, guide) {
  const settings = workspace.getConfiguration("fcc", folder.uri);
  const script = installedIn(guide);
  const own = script ? (process.platform === "win32" ? ["node", script] : [script]) : ["fcc"];
  const [command, ...first] = settings.get("command").length > 0 ? settings.get("command") : own;
  const args = [...first, "lsp", "--stdio", ...settings.get("arguments")];
  // On Windows, the fcc on PATH is a batch file.
  return { command, args, options: { cwd: guide, shell: process.platform === "win32" && command === "fcc" } };
}

async function start(folder) {
  const [config] = await workspace.findFiles(new RelativePattern(folder, configs), "**/node_modules/**", 1);
  if (!config) return;
  const pattern = `${folder.uri.fsPath.replaceAll("\\", "/").replace(/[[\]{}*?]/g, "[$&]")}/**/*.{fsh,json,jsonc,yaml,yml,xml,ts,mts,js,mjs,md,html,ini,cql,fml,map}`;
  const client = new LanguageClient("fcc", `fcc (${folder.name})`, serverFor(folder, dirname(config.fsPath)), {
    workspaceFolder: folder,
    documentSelector: [{ scheme: "file", pattern }],
    initializationOptions: { commands: false },
  });
  try {
    await client.start();
    clients.set(folder.uri.toString(), client);
  } catch (error) {
    window.showErrorMessage(
      `fcc did not start in ${folder.name}. Install it in the guide, or set fcc.command. ${error.message ?? error}`,
    );
  }
}

async function deactivate() {
  const running = [...clients.values()];
  clients.clear();
  await Promise.allSettled(running.map((client) => client.stop()));
}

function restart() {
  restarting = restarting.then(async () => {
    await deactivate();
    // fcc runs the guide's config and plugins.
    if (!workspace.isTrusted) return;
    await Promise.all((workspace.workspaceFolders ?? []).filter(({ uri }) => uri.scheme === "file").map(start));
  });
  return restarting;
}

async function openPage() {
  const { document, selection } = window.activeTextEditor ?? {};
  const client = document && clients.get(workspace.getWorkspaceFolder(document.uri)?.uri.toString());
  const at = client?.code2ProtocolConverter.asTextDocumentPositionParams(document, selection.active);
  const url = await client?.sendRequest("fcc/page", at);
  if (url) await env.openExternal(await env.asExternalUri(Uri.parse(url)));
  else window.showInformationMessage("This file is in no guide that fcc has open.");
}

function activate({ subscriptions }) {
  subscriptions.push(
    commands.registerCommand("fcc.openPage", openPage),
    commands.registerCommand("fcc.restart", restart),
    workspace.onDidGrantWorkspaceTrust(restart),
    workspace.onDidChangeWorkspaceFolders(restart),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("fcc") && restart()),
  );
  return restart();
}

module.exports = { activate, deactivate };
