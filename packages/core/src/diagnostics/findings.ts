import type { Diagnostic } from "../contract/diagnostic.ts";
import type { Task } from "../contract/task.ts";
import { Frame } from "../engine/engine.ts";
import type { Guide } from "../guide/guide.ts";
import { problems } from "../problems.ts";
import { ignoredBy, ignoreFiles, suppresses } from "./suppression.ts";

const severityOrder = { error: 0, warning: 1, info: 2 };

/** Turns the reports stored with results into what authors see: located, summarised, filtered and sorted. */
export class Findings {
  readonly validationOf: (key: string) => readonly Diagnostic[];
  /** Pulls everything up to validation. */
  readonly checkAll: () => void;

  readonly #collected: (task: string) => readonly Diagnostic[];
  readonly #ignored: () => (diagnostic: Diagnostic) => boolean;
  #hookReports: readonly Diagnostic[] = [];

  constructor(private readonly guide: Guide) {
    const { engine, directory, passes, files } = guide;
    this.#ignored = engine.query({
      name: "core:ignore-warnings",
      transient: true,
      run: () => ignoredBy(ignoreFiles(guide.config).map((file) => files.text(file) ?? "")),
    });
    this.validationOf = guide.remember("core:validation-of", (key) =>
      this.#shown(this.#summarised(passes.validated(key)).kept),
    );
    this.checkAll = guide.remember("core:check", () => {
      engine.frame.reports.push(...this.packageFaults());
      directory.check();
      const validation = engine.table("guide:validate");
      for (const key of this.keys()) engine.touch(engine.node(validation, key));
    });
    const hookReports = engine.query({ name: "core:hook-reports", input: true, run: () => this.#hookReports });
    this.#collected = engine.query({
      name: "core:diagnostics",
      collects: true,
      run: (task) => {
        this.checkAll();
        if (task) engine.touch(engine.node(engine.table(task), ""));
        return this.present([...hookReports(), ...engine.reportsUnder(engine.frame)]);
      },
    });
  }

  /** Every resource to validate, negative examples included. */
  keys(): string[] {
    const { directory } = this.guide;
    return [...directory.entries().map(({ key }) => key), ...directory.negatives()];
  }

  setHookReports(reports: readonly Diagnostic[]): void {
    if (Bun.deepEquals(reports, this.#hookReports)) return;
    this.#hookReports = reports;
    this.guide.engine.invalidate("core:hook-reports");
  }

  upToValidation(task?: Task<unknown>): readonly Diagnostic[] {
    // Touching it first makes its code known, also when the collection is only being verified.
    const node = task && this.guide.nodeOf(task);
    if (node) this.guide.engine.touch(node);
    return this.#collected(node?.table.name ?? "");
  }

  /** `canJudge` tells whether a suppression that matched nothing had its chance. */
  present(reports: readonly Diagnostic[], canJudge?: (code: string) => boolean): Diagnostic[] {
    const { config, target, engine } = this.guide;
    const { kept, summary } = this.#summarised(reports);
    const all = [...kept, ...summary];
    const unused = config.suppress
      .filter((rule) => canJudge?.(rule.code) && (rule.target ?? target.name) === target.name)
      .filter((rule) => ![...reports, ...summary].some((report) => suppresses(rule, report, target)))
      .map((rule) => ({ ...problems["unused-suppression"](rule), file: config.file }));
    // Outside a computation, finding places is no part of what hooks have read.
    const show = (): Diagnostic[] => this.#shown([...all, ...unused]);
    return engine.idle ? engine.within(new Frame(), show) : show();
  }

  packageFaults(): Diagnostic[] {
    const { packages, config, files } = this.guide;
    const { file } = config;
    const missing = packages.missing.map(({ name, version, role, reason }): Diagnostic => {
      const problem = problems["package-missing"]({ id: `${name}#${version}`, reason });
      const lines = role === "declared" && file ? files.text(file)?.split("\n") : undefined;
      const line = (lines?.findIndex((text) => text.includes(name)) ?? -1) + 1 || undefined;
      return { ...problem, severity: role === "declared" ? "error" : "warning", file, line };
    });
    return [...missing, ...packages.warnings.map((warning) => ({ ...problems["package-warning"](warning), file }))];
  }

  #shown(reports: readonly Diagnostic[]): Diagnostic[] {
    const { config, target } = this.guide;
    const ignored = this.#ignored();
    const unique = new Map<string, Diagnostic>();
    for (const report of reports) {
      if (config.suppress.some((rule) => suppresses(rule, report, target)) || ignored(report)) continue;
      const diagnostic = this.#located(report);
      unique.set(JSON.stringify(diagnostic), diagnostic);
    }
    return [...unique]
      .sort(([a, first], [b, second]) => compare(first, second) || (a < b ? -1 : 1))
      .map(([, diagnostic]) => diagnostic);
  }

  #located(report: Diagnostic): Diagnostic {
    const { code, severity, message, resource, path, invariant, related } = report;
    const place = report.file === undefined && resource ? this.guide.directory.locate(resource, path) : report;
    const { file, line, column } = place ?? {};
    const others = related ?? (place as Diagnostic | undefined)?.related;
    return { code, severity, message, file, line, column, resource, path, invariant, related: others };
  }

  /** While a declared dependency is missing, what cannot be found outside the guide probably lives in it. */
  #summarised(reports: readonly Diagnostic[]): { kept: readonly Diagnostic[]; summary: Diagnostic[] } {
    const { packages, config } = this.guide;
    if (!packages.missing.some(({ role }) => role === "declared")) return { kept: reports, summary: [] };
    const follows = ({ unresolved }: Diagnostic): boolean =>
      unresolved !== undefined && !unresolved.startsWith(`${config.canonical}/`);
    const uses = new Set(
      reports
        .filter(follows)
        .map(({ unresolved, resource, file, line, path }) => JSON.stringify([unresolved, resource, file, line, path])),
    );
    if (uses.size === 0) return { kept: reports, summary: [] };
    const names = [...new Set(reports.filter(follows).map(({ unresolved }) => `${unresolved}`))].sort();
    const summary = { ...problems["follows-from-missing-package"]({ count: uses.size, names }), file: config.file };
    return { kept: reports.filter((report) => !follows(report)), summary: [summary] };
  }
}

function compare(a: Diagnostic, b: Diagnostic): number {
  const [fileA, fileB] = [a.file ?? "", b.file ?? ""];
  if (fileA !== fileB) return fileA < fileB ? -1 : 1;
  return (
    (a.line ?? 0) - (b.line ?? 0) ||
    (a.column ?? 0) - (b.column ?? 0) ||
    severityOrder[a.severity] - severityOrder[b.severity]
  );
}
