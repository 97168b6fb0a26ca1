import { availableParallelism } from "node:os";
import { join } from "node:path";
import { type Deflated, deflate } from "./deflate.ts";

/** Less than this is compressed sooner than a thread starts. */
const worthAThread = 1 << 20;

interface Job {
  content: Uint8Array;
  resolve(result: Deflated): void;
}

/** Compresses for all the archives that are being written, in a second thread where there is a core for one. */
export class Deflater implements Disposable {
  static #shared: Deflater | undefined;

  /** A file that is in two archives is compressed once. */
  readonly #results = new WeakMap<Uint8Array, Deflated | Promise<Deflated>>();
  #mayStart = Number(process.env.FCC_WORKERS ?? availableParallelism() - 1) > 0;
  #worker: Worker | undefined;
  #unsent: Job[] = [];
  readonly #sent: Job[][] = [];
  #size = 0;
  #users = 0;

  static open(): Deflater {
    Deflater.#shared ??= new Deflater();
    Deflater.#shared.#users++;
    return Deflater.#shared;
  }

  deflate(content: Uint8Array): Deflated | Promise<Deflated> {
    return this.#results.getOrInsertComputed(content, () => {
      this.#size += content.length;
      if (this.#mayStart && this.#size > worthAThread) this.#start();
      if (!this.#worker) return deflate(content);
      if (this.#unsent.length === 0) setImmediate(() => this.#send());
      return new Promise((resolve) => this.#unsent.push({ content, resolve }));
    });
  }

  [Symbol.dispose](): void {
    if (--this.#users > 0) return;
    this.#stop();
    Deflater.#shared = undefined;
  }

  #start(): void {
    this.#mayStart = false;
    this.#worker = new Worker(join(import.meta.dir, "deflate-worker.ts"), { smol: true });
    this.#worker.onmessage = ({ data: results }: MessageEvent<Deflated[]>) => {
      for (const [at, job] of (this.#sent.shift() ?? []).entries()) job.resolve(results[at] as Deflated);
    };
    this.#worker.onerror = () => this.#stop();
  }

  #send(): void {
    if (!this.#worker) return;
    this.#worker.postMessage(this.#unsent.map(({ content }) => content));
    this.#sent.push(this.#unsent.splice(0));
  }

  /** What the thread still owes is done here. */
  #stop(): void {
    this.#worker?.terminate();
    this.#worker = undefined;
    for (const { content, resolve } of [...this.#sent.splice(0).flat(), ...this.#unsent.splice(0)])
      resolve(deflate(content));
  }
}
