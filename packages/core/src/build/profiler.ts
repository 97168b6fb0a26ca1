/** Milliseconds by plugin and by resource. Time spent in a nested call counts for that call alone. */
export class Profiler {
  readonly plugins = new Map<string, number>();
  readonly resources = new Map<string, number>();
  #nested = 0;

  measure<Value>(plugin: string, resource: string | undefined, work: () => Value): Value {
    const [started, outer] = [performance.now(), this.#nested];
    this.#nested = 0;
    try {
      return work();
    } finally {
      const total = performance.now() - started;
      this.add(plugin, resource, total - this.#nested);
      this.#nested = outer + total;
    }
  }

  add(plugin: string, resource: string | undefined, milliseconds: number): void {
    this.plugins.set(plugin, (this.plugins.get(plugin) ?? 0) + milliseconds);
    if (resource) this.resources.set(resource, (this.resources.get(resource) ?? 0) + milliseconds);
  }
}
