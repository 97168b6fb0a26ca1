#!/usr/bin/env node
// The installed command. npm starts it with Node, and it hands over to the Bun that was installed with fcc.
// It is CommonJS because Node starts that sooner.
const { spawn } = require("node:child_process");
const { readdirSync, statSync } = require("node:fs");
const { createRequire } = require("node:module");
const { dirname, join } = require("node:path");

/** The `bun` package's install script puts the program in place of a small stand-in, unless scripts are switched off. */
function installedBun() {
  const isProgram = (file) => statSync(file, { throwIfNoEntry: false })?.size > 1_000_000;
  let manifest;
  try {
    manifest = require.resolve("bun/package.json");
  } catch {
    return undefined;
  }
  const placed = join(dirname(manifest), "bin", "bun.exe");
  if (isProgram(placed)) return placed;

  const windows = process.platform === "win32";
  const platform = `bun-${windows ? "windows" : process.platform}-${process.arch.replace("arm64", "aarch64")}`;
  const musl = process.platform === "linux" && readdirSync("/lib").some((name) => name.startsWith("ld-musl-"));
  return (musl ? [`${platform}-musl`, platform] : [platform])
    .flatMap((name) =>
      createRequire(manifest)
        .resolve.paths(name)
        .map((modules) => join(modules, "@oven", name)),
    )
    .map((folder) => join(folder, "bin", windows ? "bun.exe" : "bun"))
    .find(isProgram);
}

function launch(given) {
  const flags = [];
  // A guide's bunfig.toml can preload its code, and its tsconfig.json can put that code in a library's place.
  if (given.includes("--no-code"))
    flags.push(
      `--config=${join(__dirname, "bunfig.toml")}`,
      `--tsconfig-override=${join(__dirname, "tsconfig.json")}`,
      "--no-env-file",
    );
  // Were this process killed outright, the server would otherwise live on.
  if (given[0] === "dev") flags.push("--no-orphans");
  const bun = installedBun();
  // See engine-options.ts. They are for the version of Bun that fcc depends on.
  const env = { ...(bun && require("./engine-options.json").env), ...process.env };
  const child = spawn(bun ?? "bun", [...flags, join(__dirname, "fcc.ts"), ...given], { stdio: "inherit", env });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => child.kill(signal));
  child.on("error", (error) => {
    console.error(`fcc could not start Bun: ${error.message}`);
    console.error("Install fcc again with its optional dependencies, or install Bun from https://bun.sh.");
    process.exit(2);
  });
  child.on("exit", (code, signal) => {
    process.exitCode = code ?? 1;
    if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
  });
}

if (process.versions.bun) import("./fcc.ts");
else launch(process.argv.slice(2));
