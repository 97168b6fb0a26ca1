import { lstatSync, mkdirSync, readFileSync, rmSync, utimes, writeFileSync } from "node:fs";
import { dirname } from "node:path";

/** A process id in a lock restored from another machine may by chance be alive here. */
const longestHold = 120_000;

export function isAlive(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** Runs `work` while no other process holds the lock. A lock whose process has gone is taken over. */
export async function withLock<Value>(path: string, work: () => Promise<Value>): Promise<Value> {
  mkdirSync(dirname(path), { recursive: true });
  while (!tryLock(path)) await Bun.sleep(25);
  // A large site takes longer to write than a lock is believed.
  const renewal = setInterval(() => utimes(path, new Date(), new Date(), () => {}), longestHold / 10);
  try {
    return await work();
  } finally {
    clearInterval(renewal);
    rmSync(path, { force: true });
  }
}

function tryLock(path: string): boolean {
  try {
    writeFileSync(path, String(process.pid), { flag: "wx" });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
  }
  try {
    const stats = lstatSync(path);
    // A link or a folder in its place is nobody's lock.
    if (!stats.isFile()) rmSync(path, { recursive: true });
    const [pid, age] = [readFileSync(path, "utf8"), Math.abs(Date.now() - stats.mtimeMs)];
    // An empty lock is one that is being written just now.
    if (pid === "" ? age > 1000 : !isAlive(Number(pid)) || age > longestHold) rmSync(path, { force: true });
  } catch {
    // It was released meanwhile.
  }
  return false;
}
