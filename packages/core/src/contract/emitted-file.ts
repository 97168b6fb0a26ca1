import type { Task } from "./task.ts";

export type FileContent = string | Uint8Array;

/**
 * A file to write, at a path under the target's `out`. With a task, its content is made only when it is asked for
 * and has changed. `encode` turns the task's result into the content, and may be asynchronous.
 */
export type EmittedFile<Value = FileContent> =
  | { path: string; content: FileContent }
  | {
      path: string;
      task: Task<Value>;
      argument?: string;
      encode?(value: Value): FileContent | Promise<FileContent>;
      /** Also runs, with the same argument, while a `bulky` result that it reads is still in memory. */
      alongside?: Task<unknown>;
    };

/** A file that is made of others, such as an archive. It is written piece by piece, and never held whole. */
export interface JoinedFile {
  path: string;
  /** A part's `path` is its name inside the file. `emitted` is the path of another file, which is not itself joined. */
  parts: readonly (EmittedFile | { path: string; emitted: string })[];
  /** It gets the parts in their order, each as soon as it is made. */
  join(parts: AsyncIterable<{ path: string; content: Uint8Array }>): AsyncIterable<Uint8Array>;
}
