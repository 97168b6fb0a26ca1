import { afterAll } from "bun:test";
import { contentOf, siteFaults, siteGuide } from "../site-kit.ts";

export const source = "input/pagecontent/page.md";

/** A function that renders some text as a page of one guide. */
export async function pageRenderer(files = {}, options = {}) {
  const guide = await siteGuide({ [source]: "", ...files }, options);
  afterAll(() => guide.close());
  return async (text, more = {}) => {
    await guide.edit({ [source]: text, ...more });
    const diagnostics = await guide.build();
    const html = contentOf(guide, "page.html");
    const words = html
      .replace(/<[^>]*>/g, " ")
      .replaceAll("&quot;", '"')
      .replace(/\s+/g, " ");
    return { html, words, faults: siteFaults(diagnostics), diagnostics, guide };
  };
}

/** Says so when it is not, since the tests that need it are then skipped. */
export function hasJekyll(what) {
  const has = Bun.which("ruby") && Bun.spawnSync(["ruby", "-e", 'gem "jekyll"']).success;
  if (!has) console.warn(`Jekyll is not installed, so ${what} is not compared with it.`);
  return Boolean(has);
}

/** What a Ruby expression gives for each `text`. */
export function inRuby(expression, texts) {
  const script = `require "json"; require "jekyll"; require "kramdown-parser-gfm"
    puts JSON.generate(JSON.parse($stdin.read.force_encoding("UTF-8")).map { |text| begin; ${expression}; rescue StandardError; nil; end })`;
  return JSON.parse(
    Bun.spawnSync(["ruby", "-W0", "-e", script], { stdin: Buffer.from(JSON.stringify(texts)) }).stdout.toString(),
  );
}
