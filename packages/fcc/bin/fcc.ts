#!/usr/bin/env bun
import { supplyRunningCopy } from "../src/running-copy.ts";
import { compiledCopy } from "../src/start/compiled-copy.ts";
import { restartWithEngineOptions } from "../src/start/engine-options.ts";

restartWithEngineOptions();
const compiled = compiledCopy();
supplyRunningCopy(compiled?.modules);
// Imported only now, since an installed copy finds its own packages through the call above.
const { main } = compiled?.commandLine() ?? (await import("../src/cli/main.ts"));
process.exitCode = await main(process.argv);
