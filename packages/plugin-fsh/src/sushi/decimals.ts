import { digitsOf, isMarked, markDigits } from "./copy/digits.ts";
import { type Internal, replace, sushiModule } from "./copy/modules.ts";

const importer = sushiModule("import").FSHImporter.prototype;

for (const method of ["visitQuantity", "visitRatioPart"]) {
  replace(
    importer,
    method,
    (stock) =>
      function (tree) {
        const quantity = stock.call(this, tree);
        if (tree.NUMBER()) quantity.digits = markDigits(tree.NUMBER().getText());
        return quantity;
      },
  );
}

replace(
  sushiModule("fshtypes").FshQuantity.prototype,
  "toFHIRQuantity",
  (stock) =>
    function () {
      const quantity = stock.call(this);
      if (this.digits) quantity.value = this.digits;
      return quantity;
    },
);

replace(
  sushiModule("fhirtypes").ElementDefinition.prototype,
  "assignValue",
  (stock) =>
    function (value, exactly, fisher) {
      if (!isMarked(value)) return stock.call(this, value, exactly, fisher);
      stock.call(this, importer.extractNumberValue({ getText: () => digitsOf(value) }), exactly, fisher);
      if (this.type[0].code === "decimal") this[exactly ? "fixedDecimal" : "patternDecimal"] = value;
    },
);

/** Makes the rules' numbers keep their digits. One that is also an instance's name stays, as it may mean that. */
export function keepDigits(rules: Internal[], isName: (text: string) => boolean): void {
  for (const rule of rules) {
    if (typeof rule.value !== "number" && typeof rule.value !== "bigint") continue;
    const marked = markDigits(rule.rawValue);
    if (marked && !isName(rule.rawValue)) rule.value = marked;
  }
}
