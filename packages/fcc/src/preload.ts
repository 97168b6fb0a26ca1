// For `bun test --preload fcc/preload`, and other programs that import `@fcc/*` outside the command line.
import { supplyRunningCopy } from "./running-copy.ts";

supplyRunningCopy();
