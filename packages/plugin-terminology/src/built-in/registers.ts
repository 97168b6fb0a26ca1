import { invalid, type System, type Term, unknown, valid } from "../system.ts";
import { isRegistered } from "./language-tags.ts";

interface Register {
  url: string;
  /** What a code is, for messages. */
  what: string;
  gap?: string;
  load(): Term[];
  /** Whether a code that is not on the list may be, or have been, in use all the same. */
  isPlausible(code: string): boolean;
}

/** A code system from a list that ships with fcc. Such lists age, so a plausible code is never called invalid. */
function listedSystem({ url, what, gap, load, isPlausible }: Register): System {
  let byCode: Map<string, Term> | undefined;
  const index = (): Map<string, Term> => {
    byCode ??= new Map(load().map((term) => [term.code, term]));
    return byCode;
  };
  return {
    url,
    gap,
    builtIn: true,
    caseSensitive: true,
    terms: () => [...index().values()],
    lookup(code) {
      const term = index().get(code);
      if (term) return valid(term);
      if (isPlausible(code)) return unknown(`"${code}" is not in fcc's list of current codes for ${url}.`);
      const hint = index().has(code.toUpperCase()) ? ` Did you mean "${code.toUpperCase()}"?` : "";
      return invalid(`"${code}" is not ${what}.${hint}`);
    },
  };
}

const assigned = () => (require("iso-3166/1.js") as typeof import("iso-3166/1.js")).iso31661;
const withdrawn = () => (require("iso-3166/3.js") as typeof import("iso-3166/3.js")).iso31663;
const userAssigned = /^(?:(?:AA|Q[M-Z]|X[A-Z]|ZZ)[A-Z]?|9\d\d)$/;

export const countries = listedSystem({
  url: "urn:iso:std:iso:3166",
  what: "an ISO 3166-1 country code",
  load: () =>
    (["alpha2", "alpha3", "numeric"] as const).flatMap((form) =>
      assigned().map((country) => ({ code: country[form], display: country.name })),
    ),
  isPlausible: (code) =>
    userAssigned.test(code) || withdrawn().some(({ from }) => [from.alpha2, from.alpha3, from.numeric].includes(code)),
});

export const subdivisions = listedSystem({
  url: "urn:iso:std:iso:3166:-2",
  what: "an ISO 3166-2 subdivision code",
  gap: "ISO 3166-2 changes often, and fcc's list of subdivisions may be behind.",
  load: () =>
    (require("iso-3166/2.js") as typeof import("iso-3166/2.js")).iso31662.map(({ code, name }) => ({
      code,
      display: name,
    })),
  isPlausible: (code) => /^[A-Z]{2}-[A-Z\d]{1,3}$/.test(code),
});

export const currencies = listedSystem({
  url: "urn:iso:std:iso:4217",
  what: "an ISO 4217 currency code",
  gap: "fcc's list of currencies has only the current ones.",
  load: () =>
    (require("currency-codes") as typeof import("currency-codes")).data.map(({ code, currency }) => ({
      code,
      display: currency,
    })),
  isPlausible: (code) => /^([A-Z]{3}|\d{3})$/.test(code),
});

// The numeric regions of language tags are the UN's M49 codes for areas larger than a country.
const isRegion = (code: string): boolean => isRegistered("region", code);
const isNumericCode = (code: string): boolean => /^\d{3}$/.test(code);

export const regions: System = {
  ...listedSystem({
    url: "http://unstats.un.org/unsd/methods/m49/m49.htm",
    what: "a UN M49 area code",
    gap: "fcc's list of UN M49 areas may be behind.",
    load: () => [
      ...Array.from({ length: 1000 }, (_, number) => ({ code: String(number).padStart(3, "0") })).filter(({ code }) =>
        isRegion(code),
      ),
      ...assigned().map(({ numeric, name }) => ({ code: numeric, display: name })),
    ],
    isPlausible: isNumericCode,
  }),
  selector: ({ property, op, value }) =>
    property === "class" && op === "=" && value === "region" ? ({ code }) => isRegion(code) : undefined,
};
