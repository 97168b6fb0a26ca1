import {
  type Liquid,
  type Parser,
  type Context as Scope,
  Tag,
  type TagToken,
  type Template,
  type TopLevelToken,
} from "liquidjs";
import { embedded, withoutMarks } from "../../html/embedded.ts";
import { highlight } from "../../html/highlight.ts";

/** Jekyll's `{% highlight xml %}`. Liquid runs inside it. */
export class HighlightTag extends Tag {
  readonly #body: Template[] = [];

  constructor(token: TagToken, rest: TopLevelToken[], liquid: Liquid, parser: Parser) {
    super(token, rest, liquid);
    for (let next = rest.shift(); (next as TagToken | undefined)?.name !== "endhighlight"; next = rest.shift()) {
      if (!next) throw new Error("it is not closed");
      this.#body.push(parser.parseToken(next, rest));
    }
  }

  *render(scope: Scope): Generator<unknown, string, string> {
    const code = withoutMarks(yield this.liquid.renderer.renderTemplates(this.#body, scope));
    return embedded(highlight(code.replace(/^\n+|\n+$/g, ""), this.token.args.trim().split(/\s/)[0] ?? "").text);
  }
}
