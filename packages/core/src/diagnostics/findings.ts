import type { Diagnostic, IgnoreEntry } from "../contract/diagnostic.ts";
import type { Task } from "../contract/task.ts";
import { Frame } from "../engine/engine.ts";
import type { Guide } from "../guide/guide.ts";
import { problems } from "../problems.ts";
import { summarised } from "./missing-packages.ts";
import { withRange } from "./ranges.ts";
import { IgnoreList, ignoreFiles, suppresses } from "./suppression.ts";

const severityOrder = { error: 0, warning: 1, info: 2 };

interface Shown {
  diagnostics: Diagnostic[];
  ignoreEntries: IgnoreEntry[];
}

/** Turns the reports stored with results into what authors see: summarised, judged, located, filtered and sorted. */
export class Findings {
  readonly validationOf: (key: string) => readonly Diagnostic[];
  /** Pulls everything up to validation. */
  readonly checkAll: () => void;

  readonly #collected: (task: string) => Shown;
  readonly #ignored: () => IgnoreList;
  #hookReports: readonly Diagnostic[] = [];

  constructor(private readonly guide: Guide) {
    const { engine, directory, passes, files } = guide;
    this.#ignored = engine.query({
      name: "core:ignore-warnings",
      transient: true,
      run: () => new IgnoreList(ignoreFiles(guide.config).map((file) => [file, files.text(file) ?? ""])),
    });
    this.validationOf = guide.remember(
      "core:validation-of",
      (key) => this.#sifted(summarised(this.#judged(passes.validated(key)), guide).kept).kept,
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
        return this.#presented([...hookReports(), ...engine.reportsUnder(engine.frame)]);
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

  upToValidation(task?: Task<unknown>): Shown {
    // Touching it first makes its code known, also when the collection is only being verified.
    const node = task && this.guide.nodeOf(task);
    if (node) this.guide.engine.touch(node);
    return this.#collected(node?.table.name ?? "");
  }

  /** `canJudge` tells whether a suppression that matched nothing had its chance. */
  present(reports: readonly Diagnostic[], canJudge?: (code: string) => boolean): Diagnostic[] {
    const { engine } = this.guide;
    // Outside a computation, finding places is no part of what hooks have read.
    const show = (): Diagnostic[] => this.#presented(reports, canJudge).diagnostics;
    return engine.idle ? engine.within(new Frame(), show) : show();
  }

  #presented(reports: readonly Diagnostic[], canJudge?: (code: string) => boolean): Shown {
    const { config, target } = this.guide;
    const { kept, summary } = summarised(this.#judged(reports), this.guide);
    const unused = config.suppress
      .filter((rule) => canJudge?.(rule.code) && (rule.target ?? target.name) === target.name)
      .filter((rule) => ![...reports, ...summary].some((report) => suppresses(rule, report, target)))
      .map((rule) => ({ ...problems["unused-suppression"](rule), file: config.file }));
    const sifted = this.#sifted([...kept, ...summary, ...unused]);
    const notes: Diagnostic[] = [];
    const ignoreEntries = this.#ignored().entries.map((entry) => {
      const named = sifted.named.get(entry.text) ?? [];
      // Of two equal lines, the first has the uses.
      sifted.named.delete(entry.text);
      const errors = named.filter(({ severity }) => severity === "error");
      if (errors[0])
        notes.push({
          ...problems["cannot-ignore"]({ count: errors.length, code: errors[0].code }),
          file: entry.file,
          line: entry.line,
        });
      return { ...entry, uses: named.length - errors.length };
    });
    const lines = new Map<string, string[]>();
    const linesOf = (file: string): string[] => lines.getOrInsertComputed(file, () => this.guide.files.lines(file));
    const diagnostics = [...sifted.kept, ...notes].sort(compare).map((found) => withRange(found, linesOf));
    return { diagnostics, ignoreEntries };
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

  #judged(reports: readonly Diagnostic[]): Diagnostic[] {
    const { driver, ctx } = this.guide;
    return reports.flatMap((report) => {
      const { severity } = driver.first("judge", undefined, report, ctx) ?? report;
      return severity === "silent" ? [] : { ...report, severity };
    });
  }

  /** `named` has the diagnostics that each line of `ignoreWarnings.txt` names. As in the IG Publisher, errors stay. */
  #sifted(reports: readonly Diagnostic[]): { kept: Diagnostic[]; named: Map<string, Diagnostic[]> } {
    const { config, target, driver, ctx } = this.guide;
    const ignored = this.#ignored();
    const [seen, kept, named] = [new Set<string>(), new Map<string, Diagnostic>(), new Map<string, Diagnostic[]>()];
    for (const report of reports) {
      const stated = JSON.stringify(report);
      if (seen.has(stated) || config.suppress.some((rule) => suppresses(rule, report, target))) continue;
      seen.add(stated);
      const line =
        ignored.lines.length > 0 &&
        (ignored.lineFor(report) ?? driver.first("recognize", undefined, report, ignored.lines, ctx)?.entry);
      if (line) named.getOrInsert(line, []).push(report);
      if (line && report.severity !== "error") continue;
      const diagnostic = this.#located(report);
      kept.set(JSON.stringify(diagnostic), diagnostic);
    }
    const sorted = [...kept].sort(([a, first], [b, second]) => compare(first, second) || (a < b ? -1 : 1));
    return { kept: sorted.map(([, diagnostic]) => diagnostic), named };
  }

  #located(report: Diagnostic): Diagnostic {
    const { code, severity, message, resource, path, invariant, uncheckedCodes, related, fixes } = report;
    const place = report.file === undefined && resource ? this.guide.directory.locate(resource, path) : report;
    const { file, line, column, endLine, endColumn } = place ?? {};
    const others = related ?? (place as Diagnostic | undefined)?.related;
    const where = { file, line, column, endLine, endColumn };
    return { code, severity, message, ...where, resource, path, invariant, uncheckedCodes, related: others, fixes };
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
