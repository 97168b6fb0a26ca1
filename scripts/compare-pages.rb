# The other half of compare-pages.ts: renders each page with Jekyll, set up as HL7's base template sets it up.
require "json"
require "jekyll"

request = JSON.parse($stdin.read, max_nesting: false)
Jekyll.logger.log_level = :error
kramdown = {
  "toc_levels" => "1..3", "smart_quotes" => %w[apos apos quot quot],
  "typographic_symbols" => { "laquo" => "<<", "raquo" => ">>" }, "syntax_highlighter_opts" => { "disable" => true },
}
settings = { "source" => request["root"], "data_dir" => "input/data", "disable_disk_cache" => true, "kramdown" => kramdown }
site = Jekyll::Site.new(Jekyll::Configuration.from(settings))
site.includes_load_paths.replace(request["folders"].map { |folder| File.join(request["root"], folder) })
data = request["data"].merge(Jekyll::DataReader.new(site).read("input/data"))

# Generated includes and the IG Publisher's own tags print nothing, on both sides.
class Include < Jekyll::Tags::IncludeTag
  def render(context)
    super
  rescue IOError
    ""
  end
end
%w[include include_relative].each { |name| Liquid::Template.register_tag(name, Include) }
request["silent"].each { |name| Liquid::Template.register_tag(name, Class.new(Liquid::Tag) { def render(_) = "" }) }
markdown = site.find_converter_instance(Jekyll::Converters::Markdown)

results = request["pages"].map do |file|
  source = File.read(File.join(request["root"], file), encoding: "UTF-8")
  page = { "name" => "page.html", "path" => "page.html", "url" => "/page.html" }
  variables = { "site" => { "data" => data }, "page" => page }
  text = Liquid::Template.parse(source, error_mode: :warn).render!(variables, registers: { site: site, page: page })
  { text: text, html: file.end_with?(".md") ? markdown.convert(text) : text }
rescue StandardError, SystemStackError => error
  { error: error.message }
end
puts JSON.generate(results)
