/** Whether a client would rather have XML than JSON, by its `Accept` header (RFC 9110, section 12.5.1). */
export function prefersXml(accept: string): boolean {
  const ranges = accept.split(",").map((range, at) => {
    const [type = "", ...parameters] = range.split(";").map((part) => part.trim().toLowerCase());
    const quality = Number.parseFloat(parameters.find((parameter) => parameter.startsWith("q="))?.slice(2) ?? "1");
    return { type, quality: Number.isNaN(quality) ? 1 : quality, at };
  });
  /** The range that speaks for a format is the most specific one, whatever its quality. */
  const rangeFor = (format: string) =>
    [`application/fhir\\+${format}`, `((application|text)/)?${format}(\\+fhir)?`, "application/\\*", "\\*/\\*"]
      .flatMap((pattern, vagueness) =>
        ranges
          .filter(({ type }) => new RegExp(`^${pattern}$`).test(type))
          .map((range) => ({ ...range, isWildcard: vagueness > 1 }))
          .sort((a, b) => b.quality - a.quality),
      )
      .at(0);
  const [xml, json] = [rangeFor("xml"), rangeFor("json")];
  if (!xml?.quality || !json) return Boolean(xml?.quality);
  return (xml.quality - json.quality || Number(json.isWildcard) - Number(xml.isWildcard) || json.at - xml.at) > 0;
}
