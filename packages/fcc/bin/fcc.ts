#!/usr/bin/env bun
import { supplyRunningCopy } from "../src/running-copy.ts";

supplyRunningCopy();
// Imported only now, since an installed copy finds its own packages through the call above.
const { main } = await import("../src/cli/main.ts");
process.exitCode = await main(process.argv);
