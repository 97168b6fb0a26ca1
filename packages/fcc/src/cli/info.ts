import type { Target } from "@fcc/core";
import { type Project, rootRelative } from "@fcc/core/host";
import { colorsFor, printable } from "../report/terminal.ts";
import { type CommonFlags, chosenFormat, openProject } from "./options.ts";

interface TargetInfo extends Omit<Target, "deps"> {
  packages: { id: string; role: string; foundIn?: string; dir?: string; missing?: string }[];
}

export async function info(root: string, flags: CommonFlags): Promise<number> {
  const format = chosenFormat(flags.format, ["text", "json"]);
  const project = await openProject(root, flags);
  const { config } = project;
  const targets: TargetInfo[] = [];
  for (const target of project.targets(flags.target)) targets.push(await describeTarget(project, target));
  const plugins = config.plugins.map(({ name }) => name);
  const sources = config.sources.map(({ loader, ...source }) => ({
    ...source,
    loader: typeof loader === "object" ? loader.name : loader,
  }));
  if (format === "json") {
    console.log(JSON.stringify({ ...config, sources, plugins, targets }, null, 2));
    return 0;
  }

  const { bold, dim, red } = colorsFor(process.stdout);
  const row = (label: string, ...values: string[]): string[] =>
    values.map((value, at) => `  ${dim((at ? "" : label).padEnd(11))}${value}`);
  const pairs = (record: Record<string, unknown>): string[] =>
    Object.entries(record).map(([key, value]) => printable(`${key}: ${value}`));
  const lines = [
    `${bold(printable(config.title))} ${printable(`${config.id}#${config.version}`)}`,
    ...row("config", `${config.file}`),
    ...row("root", config.root),
    ...row("canonical", config.canonical),
    ...row("status", config.status),
    ...row("sources", ...sources.map(({ dir, loader }) => `${printable(dir)} ${dim(`(${loader ?? "by extension"})`)}`)),
    ...row("plugins", plugins.join(" → ")),
    ...row("parameters", ...pairs(config.parameters)),
    ...row("tx server", ...(config.terminology.server ? [config.terminology.server] : [])),
    ...targets.flatMap((target) => [
      "",
      `${bold(target.name)} FHIR ${target.fhir}`,
      ...row("out", rootRelative(config.root, target.out)),
      ...row("flags", ...pairs(target.flags)),
      ...row(
        "packages",
        ...target.packages.map(
          ({ id, role, foundIn, dir, missing }) =>
            `${id} ${dim(`(${role})`)} ${missing ? `${red("missing:")} ${missing}` : `${foundIn}: ${dir}`}`,
        ),
      ),
    ]),
  ];
  console.log(lines.join("\n"));
  return 0;
}

async function describeTarget(project: Project, target: Target): Promise<TargetInfo> {
  const { all, missing } = await project.packages(target);
  const { deps: _, ...settings } = target;
  const packages = [
    ...all.map(({ name, version, role, foundIn, dir }) => ({ id: `${name}#${version}`, role, foundIn, dir })),
    ...missing.map(({ name, version, role, reason }) => ({ id: `${name}#${version}`, role, missing: reason })),
  ];
  return { ...settings, packages };
}
