import { posix } from "node:path";
import { type Context, defineTask, type Place, type Problem, type Task } from "@fcc/core";
import { didYouMean } from "@fcc/fhir";
import { Liquid, Context as Scope, type TagToken, type Template, type Token, toValueSync } from "liquidjs";
import { includeParts, includeSources } from "../../guide/folders.ts";
import { embedded } from "../../html/embedded.ts";
import { shortened } from "../../html/text.ts";
import { causeIfUnrendered, unrendered } from "../../html/unrendered.ts";
import { problems } from "../../problems.ts";
import { siteVariable } from "../data/site-data.ts";
import { withNamedLinks } from "../named-links.ts";
import { standardTags, type Tag } from "../tags/index.ts";
import { operators, printed, useJekyllFilters } from "./filters.ts";
import { HighlightTag } from "./highlight-tag.ts";
import { brokenDelimiter, causeOf, parseLiquid } from "./parse.ts";

/** Where a source is shown. */
export interface Setting {
  /** The path of the page. */
  page: string;
  /** For an intro or notes: the resource, as `include.type` and `include.id`. */
  include?: { type: string; id: string };
  /** The level of its outermost headings. Default: 2. */
  level?: number;
}

const maxIncludeDepth = 32;
/** For a loop that would never end: milliseconds, and characters and list items made. */
const limits = { renderLimit: 60_000, memoryLimit: 5e8 };

/** These go on from where the page left off. */
const statefulTag = /\{%-?\s*(cycle|increment|decrement)\b|offset:\s*continue/;

/** Unwinds all includes, so that a file which includes itself twice does not take for ever. */
class TooDeep extends Error {}

function placeOf(token: Token): Place {
  const [line, column] = token.getPosition();
  return { file: token.file, line, column };
}

function faultAt(token: Token, cause: string): [Problem, Place] {
  const tag = shortened(token.getText().replace(/\s+/g, " "), 60) || "A tag";
  return [problems["bad-tag"]({ tag, cause }), placeOf(token)];
}

const engine = defineTask(
  "site:liquid",
  (ctx): Liquid => {
    const liquid = new Liquid({
      ...limits,
      templates: {},
      timezoneOffset: 0,
      locale: "en-US",
      jekyllWhere: true,
      operators,
      outputEscape: printed,
    });
    useJekyllFilters(liquid, () => ctx.date());
    liquid.registerTag("highlight", HighlightTag);
    const tags: Record<string, Tag> = { ...standardTags };
    for (const plugin of ctx.config.plugins) {
      for (const [name, render] of Object.entries(plugin.site?.tags ?? {}))
        tags[name] = (argument, page) => render(page.interpolate(argument), ctx);
    }
    for (const [name, tag] of Object.entries(tags)) {
      liquid.registerTag(name, {
        render(scope: Scope) {
          return scope.getRegister<PageRun>("fcc").runTag(tag, this.token);
        },
      });
    }
    return liquid;
  },
  { transient: true },
);

function parse(ctx: Context, text: string, file: string): Template[] {
  return parseLiquid(ctx.get(engine), text, file, (token, cause) => ctx.report(...faultAt(token, cause)));
}

/** YAML between two rules, which is not shown. Prose between two rules is. */
const frontMatter =
  /^---[ \t]*\n(?:(?:[ \t]*(?:#.*)?\n)*["']?[\w-]+["']?:.*\n(?:(?:["']?[\w-]+["']?:|[ \t#-]|(?=\n)).*\n)*?)?(?:---|\.\.\.)[ \t]*(?:\n|$)/;

const templatesOf = defineTask(
  "site:template",
  (ctx, file): Template[] => {
    const text = (ctx.readText(file) ?? "").replace(
      frontMatter,
      (all) => `{% comment ${all.replace(/[^\n]/g, "")} %}{% endcomment %}`,
    );
    return parse(ctx, text, file);
  },
  { transient: true },
);

const includeFiles = defineTask("site:include-files", includeParts);

/** What an include prints, reads and assigns, if that is the same on every page. */
interface SharedInclude {
  text: string;
  files: string[];
  assigned: object;
}

interface Includes {
  /** What a name gives when the author has no such file. */
  generated: Task<string | undefined>;
  /** Guides include one list of a thousand links in every page. */
  shared: Task<SharedInclude | undefined>;
}

/** One page being rendered: its variables, and the includes that are open. */
export class PageRun {
  readonly files = new Set<string>();
  readonly scope: Scope;
  readonly #site: { data: object };
  readonly #liquid: Liquid;
  readonly #open: string[] = [];
  /** Whether what has been rendered depends on the page, or has changed its `site.data`. */
  #isParticular = false;

  /** Without a setting it is a trial, which reports nothing and knows no variable but `site`. */
  constructor(
    readonly ctx: Context,
    private readonly includes: Includes,
    private readonly setting?: Setting,
  ) {
    const site = siteVariable(ctx);
    const notice = (_: object, name: string | symbol): boolean => {
      if (typeof name === "string" && !/^(site|toLiquid|next)$/.test(name)) this.#isParticular = true;
      return name === "site";
    };
    const { page, include } = setting ?? {};
    const lang = ctx.language;
    const variables = setting
      ? { site, page: { name: page, path: page, url: `/${page}`, lang }, include: { ...include, lang } }
      : new Proxy({ site }, { has: notice, get: (target, name) => (notice(target, name) ? site : undefined) });
    this.#site = site;
    this.#liquid = ctx.get(engine);
    this.scope = new Scope(variables, this.#liquid.options, { sync: true }, { liquid: this.#liquid });
    this.scope.setRegister("fcc", this);
  }

  tryAlone(file: string): SharedInclude | undefined {
    const text = this.render(file);
    const isBound = this.#isParticular || this.scope.breakCalled || this.scope.continueCalled;
    if (isBound || [...this.files].some((read) => statefulTag.test(this.ctx.readText(read) ?? ""))) return undefined;
    return { text, files: [...this.files], assigned: this.scope.bottom() };
  }

  /** Adds to `site.data`, for this page alone. */
  setData(name: string, value: unknown): void {
    this.#isParticular = true;
    Object.defineProperty(this.#site.data, name, { value, enumerable: true, configurable: true });
  }

  #report(problem: Problem, place: Place): void {
    if (this.setting) this.ctx.report(problem, place);
    else this.#isParticular = true;
  }

  #renderIncluded(file: string, variables: object): string {
    const mayShare = this.setting && !this.#isParticular && this.scope.getSync(["site"]) === this.#site;
    const shared = mayShare ? this.#offTheClock(() => this.ctx.get(this.includes.shared, file)) : undefined;
    const bottom = this.scope.bottom() as Record<string, unknown>;
    const isShadowed = (name: string): boolean => name in variables || this.scope.getSync([name]) !== bottom[name];
    if (!shared || Object.keys(shared.assigned).some(isShadowed)) return this.render(file, variables);
    for (const read of shared.files) this.files.add(read);
    Object.assign(bottom, shared.assigned);
    return shared.text;
  }

  /** `text` is a part of the file, to render in its place. */
  render(file: string, variables: object = {}, text?: string): string {
    this.files.add(file);
    let output = "";
    const depth = this.#open.push(file);
    this.scope.push(variables);
    try {
      for (const template of text === undefined ? this.ctx.get(templatesOf, file) : parse(this.ctx, text, file)) {
        if (!this.setting && this.#isParticular) break;
        try {
          output += toValueSync(this.#liquid.renderer.renderTemplates([template], this.scope));
        } catch (error) {
          const { originalError = error, token = template.token } = error as { originalError?: Error; token?: Token };
          if (!(originalError instanceof TooDeep)) this.#report(...faultAt(token, causeOf(error)));
          else if (depth > 1) throw originalError;
        }
        if (depth > 1 && (this.scope.breakCalled || this.scope.continueCalled)) break;
      }
    } finally {
      this.scope.pop();
      this.#open.pop();
    }
    return output;
  }

  /** A tag that fails prints nothing, and the loop or block around it goes on. */
  runTag(tag: Tag, token: TagToken): string {
    try {
      const run = (): string => tag(token.args.trim(), this, placeOf.bind(null, token));
      const output = token.name.startsWith("include") ? run() : this.#offTheClock(run);
      const cause = causeIfUnrendered(output);
      if (cause) this.#report(problems["not-rendered"]({ tag: shortened(token.getText(), 80), cause }), placeOf(token));
      return output;
    } catch (error) {
      if (error instanceof TooDeep) throw error;
      this.#report(...faultAt(token, causeOf(error)));
      return "";
    }
  }

  /** Only what the guide's folders list can be included, so no name leads outside them. */
  include(written: string, variables: object, place: () => Place): string {
    const { ctx } = this;
    const name = posix.normalize(written.replaceAll("\\", "/"));
    const files = ctx.get(includeFiles, name);
    const [file] = files;
    if (file && this.#open.length > maxIncludeDepth) {
      this.#report(problems["include-depth"]({ limit: maxIncludeDepth, chain: this.#open.slice(0, 4) }), place());
      throw new TooDeep();
    }
    const text = file ? files.map((part) => this.#renderIncluded(part, variables)).join("\n") : this.generated(name);
    // kramdown would show the prolog of a picture as text.
    if (text !== undefined) return file && /\.svg$/i.test(name) ? embedded(text) : text;
    const isOutside = /^(\.\.\/|\/|[a-z]:)/i.test(name);
    // It may well be the template's, and that the template is missing has been said.
    if (!isOutside && ctx.packages.template?.missing)
      return embedded(unrendered(`it is not in the guide, and the template that may have it is missing.`).text);
    const hint = didYouMean(name, ctx.get(includeSources).keys());
    this.#report(
      isOutside
        ? problems["outside-guide"](written)
        : problems["missing-include"]({ name, page: this.setting?.page ?? "", hint }),
      place(),
    );
    return `<span class="missing-include">Missing include: ${Bun.escapeHTML(name)}</span>`;
  }

  generated(name: string): string | undefined {
    return this.#offTheClock(() => this.ctx.get(this.includes.generated, name));
  }

  /** The time limit is for loops. A diagram or a snapshot that a page waits for does not count. */
  #offTheClock<Value>(make: () => Value): Value {
    const limiter = this.scope.renderLimit as unknown as { limit: number };
    const left = limiter.limit - performance.now();
    try {
      return make();
    } finally {
      limiter.limit = performance.now() + left;
    }
  }

  evaluate(expression: string): unknown {
    return this.#liquid.evalValueSync(expression, this.scope);
  }

  /** Fills in each `{{ }}` of a tag's argument. */
  interpolate(text: string): string {
    return text.replace(/\{\{(.*?)\}\}/gs, (_, expression: string) => String(this.evaluate(expression) ?? ""));
  }
}

/** Gives a source, or a part of it, after Liquid and the IG Publisher's tags, and the files that it was made from. */
type RenderLiquid = (ctx: Context, file: string, setting: Setting, part?: string) => { text: string; files: string[] };

/** The generated includes show views, which lie above the page language, so the caller supplies them. */
export function liquidWith(generated: Includes["generated"]): RenderLiquid {
  const includes: Includes = {
    generated,
    shared: defineTask("site:shared-include", (ctx, file) => new PageRun(ctx, includes).tryAlone(file), {
      transient: true,
    }),
  };
  return (ctx, file, setting, part) => {
    const page = new PageRun(ctx, includes, setting);
    const text = page.render(file, {}, part).replaceAll(brokenDelimiter, "");
    const files = [...page.files];
    return { text: withNamedLinks(ctx, text, files), files };
  };
}
