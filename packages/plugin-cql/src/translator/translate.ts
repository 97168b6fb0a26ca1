import * as model from "@cqframework/cql/cql";
import {
  CqlCompilerException,
  CqlCompilerOptions,
  CqlTranslator,
  createLibrarySourceProvider,
  createModelInfoProvider,
  createUcumService,
  LibraryBuilder,
  LibraryManager,
  ModelManager,
  stringAsSource,
} from "@cqframework/cql/cql-to-elm";
import { modelTags } from "../header.ts";
import { fitting, type Input, type Job, type Message, type Translation } from "./job.ts";

// All use of HL7's translator is in this file, which is loaded only when something must be compiled.

/** The translator's methods take one, but it is exported only under a name with a generated ending. */
const NamespaceInfo = Object.entries(model).find(([name]) => name.startsWith("NamespaceInfo"))?.[1] as unknown as new (
  name: string,
  uri: string,
) => object;

/** Says what is wrong with a unit, if anything. */
export type UnitCheck = (unit: string) => string | undefined;

interface Workspace {
  /** What it was made for, and the texts that it has read. They must be the same for it to serve again. */
  key: string;
  read: Map<string, string>;
  job: Job;
}

// Reading a model takes seconds, and an include may too, so both are kept between jobs.
let models: (Workspace & { manager: ModelManager }) | undefined;
let libraries: (Workspace & { manager: LibraryManager; checkUnit: UnitCheck }) | undefined;

const nameOf = ({ system, name }: Omit<Input, "text">): string => `${system ?? ""}/${name}`;

function serves(space: Workspace | undefined, key: string, inputs: Input[]): boolean {
  return space?.key === key && inputs.every((input) => (space.read.get(nameOf(input)) ?? input.text) === input.text);
}

function provide(space: Workspace, candidates: Input[], version: string | null | undefined): unknown {
  const found = fitting(candidates, version);
  if (found) space.read.set(nameOf(found), found.text);
  return found ? stringAsSource(found.text) : null;
}

function modelsFor(job: Job): ModelManager {
  const key = JSON.stringify(job.namespaces);
  if (!models || !serves(models, key, job.models)) {
    const space = { key, job, read: new Map(), manager: new ModelManager() };
    const { modelInfoLoader, namespaceManager } = space.manager;
    for (const [name, uri] of job.namespaces) namespaceManager.ensureNamespaceRegistered(new NamespaceInfo(name, uri));
    modelInfoLoader.registerModelInfoProvider(new model.SystemModelInfoProvider());
    modelInfoLoader.registerModelInfoProvider(
      createModelInfoProvider((id, _system, version) =>
        provide(
          space,
          space.job.models.filter(({ name }) => name === id),
          version,
        ),
      ),
    );
    models = space;
  }
  models.job = job;
  return models.manager;
}

function librariesFor(job: Job, checkUnit: UnitCheck): LibraryManager {
  const modelManager = modelsFor(job);
  const key = JSON.stringify(job.options);
  if (libraries?.manager.modelManager !== modelManager || !serves(libraries, key, job.libraries)) {
    const { signatureLevel, errorLevel, compatibilityLevel, validateUnits } = job.options;
    const options = new CqlCompilerOptions()
      .withSignatureLevel(LibraryBuilder.SignatureLevel.valueOf(signatureLevel))
      .withErrorLevel(CqlCompilerException.ErrorSeverity.valueOf(errorLevel))
      .withCompatibilityLevel(compatibilityLevel)
      .withValidateUnits(validateUnits);
    // Only an engine converts or multiplies units.
    const unused = (): never => {
      throw new Error("Units are not converted while compiling.");
    };
    const ucum = createUcumService(unused, (unit) => space.checkUnit(unit) ?? null, unused, unused);
    const manager = new LibraryManager(modelManager, options, undefined, ucum);
    const space = { key, job, read: new Map(), manager, checkUnit };
    const named = (id: unknown, system: unknown): Input[] =>
      space.job.libraries.filter((it) => it.name === id && it.system === (system ?? undefined));
    manager.librarySourceLoader.registerProvider(
      createLibrarySourceProvider((id, system, version) => provide(space, named(id, system), version)),
    );
    // Its own throws where it should say no, so that FHIRHelpers is never looked for outside the namespace.
    // It also compiles the library unheard, which keeps an include's warnings from whoever includes it first.
    const resolve = manager.canResolveLibrary.bind(manager);
    manager.canResolveLibrary = (wanted) => {
      const has = (): boolean => fitting(named(wanted.id, wanted.system), wanted.version) !== undefined;
      const isInNamespace = has();
      if (!isInNamespace) wanted.system = null;
      return has() && resolve(wanted) && isInNamespace;
    };
    libraries = space;
  }
  return Object.assign(libraries, { job, checkUnit }).manager;
}

function run(job: Job, manager: LibraryManager, options: string[]): CqlTranslator {
  const chosen = manager.cqlCompilerOptions;
  chosen.options.asJsSetView().clear();
  chosen.setOptions(options.map((name) => CqlCompilerOptions.Options.valueOf(name)));
  const namespace = job.system && manager.namespaceManager.getNamespaceInfoFromUri(job.system);
  return CqlTranslator.fromSource(namespace ?? null, null, stringAsSource(job.text), manager);
}

interface ElmError {
  type: string;
  libraryId?: string;
  errorSeverity: Message["severity"];
  errorType: string;
  message: string;
  startLine?: number;
  startChar?: number;
}

/** An included library's own faults are reported in its own file, so here they are only named. */
function messagesIn(typed: string): Message[] {
  const { identifier, annotation = [] } = JSON.parse(typed).library;
  const all = (annotation as ElmError[]).filter(({ type }) => type === "CqlToElmError");
  const isOwn = ({ libraryId }: ElmError): boolean => !libraryId || libraryId === identifier?.id;
  const foreign = all.find((error) => !isOwn(error) && error.errorSeverity === "error");
  if (foreign) {
    const text = `The included library ${foreign.libraryId} has an error at its line ${foreign.startLine}: ${foreign.message}`;
    return [{ severity: "error", text, library: foreign.libraryId }];
  }
  return all.filter(isOwn).map(({ errorSeverity, errorType, message, startLine, startChar }) => ({
    severity: errorSeverity,
    text: message,
    line: startLine || undefined,
    // The parser counts columns from 0, and the rest of the translator from 1.
    column: startLine ? (startChar ?? 0) + (errorType === "syntax" ? 1 : 0) || undefined : undefined,
  }));
}

/** The ELM names what the IG Publisher's would: CqlSubSystem.correctModelUrls, and FhirLibrarySourceProvider. */
function correctNames(translator: CqlTranslator, job: Job): void {
  const elm = translator.toELM();
  for (const include of elm?.includes?.def.asJsReadonlyArrayView() ?? []) {
    if (include.path === "FHIRHelpers") include.path = "http://hl7.org/fhir/FHIRHelpers";
  }
  for (const using of job.options.correctModelUrls ? (elm?.usings?.def.asJsReadonlyArrayView() ?? []) : []) {
    const found = job.models.find(({ name }) => name === using.localIdentifier);
    if (!found) continue;
    using.uri = modelTags(found.text, "modelInfo")[0]?.url ?? using.uri;
    using.version = found.version;
  }
}

export function translate(job: Job, checkUnit: UnitCheck): Translation {
  try {
    const manager = librariesFor(job, checkUnit);
    const { options, formats } = job.options;
    // Only the written ELM tells a definition's type, and an author's options seldom ask for that.
    const typed = run(job, manager, [...options, "EnableResultTypes", "EnableLocators"]).toJson();
    const messages = messagesIn(typed);
    if (messages.some(({ severity }) => severity === "error")) return { messages };
    if (formats.length === 0) return { messages, typed };
    const translator = run(job, manager, options);
    correctNames(translator, job);
    const xml = formats.includes("XML") ? translator.toXml() : undefined;
    return { messages, typed, xml, json: formats.includes("JSON") ? translator.toJson() : undefined };
  } catch (thrown) {
    models = undefined;
    return { messages: [{ severity: "error", text: `The translator failed: ${(thrown as Error).message}` }] };
  }
}
