import { statSync } from "node:fs";
import type { Command as PluginCommand } from "@fcc/core";
import { FatalError, Project } from "@fcc/core/host";
import { didYouMean, releaseChoices } from "@fcc/fhir";
import { type CAC, type Command, cac } from "cac";
import manifest from "../../package.json";
import { defaults } from "../defaults.ts";
import { findConfig } from "../find-config.ts";
import { annotation } from "../report/github.ts";
import { clearProgress } from "../report/progress.ts";
import { printDiagnostics, say } from "../report/terminal.ts";
import { openProject, projectOptions, usageError } from "./options.ts";

const targetFlag = ["-t, --target <name>", "The target to use"] as const;
const cacheFlag = ["--no-cache", "Neither read nor write .fcc/cache"] as const;
const repeatable = ["load", "profile", "allowRead"];

/** Runs one command line, and returns the exit code. Each command's code is loaded only when it is run. */
export async function main(argv: string[]): Promise<number> {
  const cli = commandLine();
  // A reader that stops early, such as `head`, is no fault.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
  try {
    parse(cli, argv);
    if (!cli.matchedCommand && cli.args[0] && !cli.options.help) await addGuideCommands(cli, argv);
    if (cli.options.help) cli.outputHelp();
    else if (cli.options.version) console.log(manifest.version);
    else if (cli.matchedCommand) return await cli.runMatchedCommand();
    else if (cli.args[0])
      throw usageError(
        `There is no command "${cli.args[0]}".${didYouMean(
          cli.args[0],
          cli.commands.map(({ name }) => name),
        )} See "fcc --help".`,
      );
    else {
      cli.outputHelp();
      return 2;
    }
    return 0;
  } catch (error) {
    clearProgress();
    reportFailure(error, cli);
    return 2;
  }
}

function commandLine(): CAC {
  const cli = cac("fcc")
    .option("--offline", "Make no request")
    .option("--package-cache <dir>", "The FHIR package cache (default: ~/.fhir/packages)")
    .option("--tx <url>", "The terminology server, in place of the config's; n/a for none")
    .option("--allow-read <dir>", "Let the build read this folder or file outside the guide; repeatable")
    .option("--strict", "Repair nothing, and keep the errors that the IG Publisher lets pass")
    .option("--no-code", "Run none of the guide's TypeScript, and report what was skipped")
    .option("--verbose", "Print every diagnostic")
    .option("-v, --version", "Print fcc's version")
    .option("-h, --help", "Print this help");
  // cac says "(default: true)" of a flag such as --no-cache, and means the cache.
  cli.globalCommand.helpCallback = (sections) =>
    sections.map((section) => ({ ...section, body: section.body.replaceAll(" (default: true)", "") }));
  const inGuide = (usage: string, description: string): Command =>
    cli.command(usage, description).option(...targetFlag);
  const onFiles = (usage: string, description: string): Command =>
    inGuide(usage, description)
      .option("--fhir <version>", `${releaseChoices} (default: the guide's, else 4.0.1)`)
      .option("--load <definitions>", "A file, folder, tarball or name#version; repeatable");

  const scopes = { build: "Write the package, the site and qa.json", check: "Validate the guide, and write no output" };
  for (const scope of ["build", "check"] as const) {
    inGuide(`${scope} [root]`, scopes[scope])
      .option("--format <format>", "text, json or github")
      .option(...cacheFlag)
      .option("--profile", "Print the time by phase, plugin and resource")
      .action(async (root = ".", flags) => (await import("./build.ts")).build(scope, root, flags));
  }
  inGuide("dev [root]", "Watch the guide and serve its site")
    .option("--port <port>", "The port (default: 4321)")
    .option("--host [address]", "Listen on this address, or on all, in place of 127.0.0.1")
    .option(...cacheFlag)
    .action(async (root = ".", flags) => (await import("./dev.ts")).dev(root, flags));
  inGuide("lsp [root]", "Serve an editor, as a language server")
    .option("--stdio", "Speak the protocol on standard input and output, which is the only way")
    .option("--clientProcessId <id>", "The editor's process, with which the server ends")
    .option(...cacheFlag)
    .action(async (root = ".", flags) => (await import("./lsp.ts")).lsp(root, flags));
  inGuide("info [root]", "Print the resolved config, the plugins and the dependencies")
    .option("--format <format>", "text or json")
    .action(async (root = ".", flags) => (await import("./info.ts")).info(root, flags));
  inGuide("graph [root]", "Print the graph of resources")
    .option("--why <url>", "Only what depends on this URL, name or Type/id")
    .option("--format <format>", "json or dot")
    .option(...cacheFlag)
    .action(async (root = ".", flags) => (await import("./graph.ts")).graph(root, flags));
  inGuide("diff [root]", "Compare the guide with an earlier release")
    .option("--against <release>", "A tarball, a folder, name#version or a git ref")
    .option("--format <format>", "text, markdown, github or json")
    .option("--fail-on <what>", "breaking: exit with 1 if a change is")
    .option(...cacheFlag)
    .action(async (root = ".", flags) => (await import("./diff/command.ts")).diff(root, flags));
  inGuide("publish [root]", "Add a release to the folder that is served at the canonical URL")
    .option("--into <dir>", "That folder")
    .option("--dry-run", "List what would change")
    .option(...cacheFlag)
    .action(async (root = ".", flags) => (await import("./publish.ts")).publish(root, flags));
  onFiles("validate <...files>", "Validate JSON or XML resources, inside or outside a guide")
    .option("--profile <profile>", "A profile's URL, name or file; repeatable")
    .option("--format <format>", "text, outcome, json or github")
    .action(async (files, flags) =>
      (await import("./validate.ts")).validate(files, { load: [], profile: [], ...flags }),
    );
  onFiles("snapshot <file>", "Print a StructureDefinition with a fresh snapshot").action(async (file, flags) =>
    (await import("./snapshot.ts")).snapshot(file, { load: [], ...flags }),
  );
  onFiles("fhirpath [...expressionAndFile]", "Evaluate a FHIRPath expression on a JSON or XML resource")
    .option("--expression-file <file>", "Read the expression from this file")
    .option("--context <expression>", "Evaluate it for each element that this selects")
    .option("--format <format>", "text or json")
    .action(async (words, flags) => (await import("./fhirpath.ts")).fhirpath(words, { load: [], ...flags }));
  cli
    .command("init [dir]", "Start a new guide")
    .option("--fsh", "Write it in FSH, not TypeScript")
    .option("--id <id>", "The package's name")
    .option("--canonical <url>", "The guide's base URL")
    .option("--fhir <version>", releaseChoices)
    .action(async (dir = ".", flags) => (await import("./init/command.ts")).initCommand(dir, flags));
  for (const command of defaults().flatMap(({ commands = [] }) => commands)) addCommand(cli, command);
  return cli;
}

function addCommand(cli: CAC, { name, description, options = {} }: PluginCommand, project?: Project): void {
  const command = cli
    .command(`${name} [root]`, description)
    .option(...targetFlag)
    .option(...cacheFlag);
  for (const [flag, about] of Object.entries(options)) command.option(flag, about);
  command.action(async (root = ".", flags) =>
    (await import("./plugin-command.ts")).runPluginCommand(project ?? (await openProject(root, flags)), name, flags),
  );
}

/** An unknown command may be one that the guide's own plugins add. */
async function addGuideCommands(cli: CAC, argv: string[]): Promise<void> {
  const root = argv
    .slice(3)
    .find(
      (word, at, words) =>
        !/^--(package-cache|allow-read)$/.test(words[at - 1] ?? "") &&
        statSync(word, { throwIfNoEntry: false })?.isDirectory(),
    );
  const loaded = await findConfig(root ?? ".", cli.options);
  if (!loaded) return;
  const project = await Project.open(loaded, projectOptions({ ...cli.options, cache: cli.options.cache !== false }));
  for (const command of project.config.plugins.flatMap(({ commands = [] }) => commands))
    addCommand(cli, command, project);
  parse(cli, argv);
}

/** cac turns `4.0` and `007` into numbers, so each flag's value is taken from the words as they were typed. */
function parse(cli: CAC, argv: string[]): void {
  cli.parse(argv, { run: false });
  const words = argv.flatMap((word) => /^(--[\w-]+)=(.*)$/s.exec(word)?.slice(1) ?? [word]);
  for (const { name, rawName, isBoolean } of [...cli.globalCommand.options, ...(cli.matchedCommand?.options ?? [])]) {
    if (isBoolean || [undefined, true].includes(cli.options[name])) continue;
    const spellings: string[] = rawName.match(/-[\w-]+/g) ?? [];
    const values = words.filter((_, at) => spellings.includes(words[at - 1] ?? ""));
    if (values.length > 0) cli.options[name] = repeatable.includes(name) ? values : values.at(-1);
  }
}

function reportFailure(error: unknown, cli: CAC): void {
  const usage =
    error instanceof Error && error.name === "CACError"
      ? usageError(`${error.message}. See "fcc ${cli.matchedCommandName} --help".`)
      : error;
  if (!(usage instanceof FatalError)) {
    const isSystemError = error instanceof Error && "syscall" in error;
    say(
      isSystemError
        ? `fcc cannot go on: ${error.message}`
        : `fcc has a bug. Please report this:\n${error instanceof Error ? error.stack : error}`,
    );
    return;
  }
  const root = cli.matchedCommand?.rawName.includes("[root]") ? (cli.args[0] ?? ".") : ".";
  printDiagnostics(usage.diagnostics, root, true);
  if (cli.options.format === "json") console.log(JSON.stringify({ diagnostics: usage.diagnostics }, null, 2));
  if (cli.options.format === "github")
    for (const diagnostic of usage.diagnostics) console.log(annotation(diagnostic, root));
}
