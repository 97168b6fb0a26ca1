import { codeSystem, valueSet } from "fcc";

export const zones = codeSystem("zones", {
  name: "PeakFlowZoneCodes",
  title: "Peak flow zone codes",
  description: "How a reading compares with the patient's personal best.",
  experimental: false,
  caseSensitive: true,
  concept: [
    { code: "green", display: "Green zone", definition: "At least 80% of the personal best." },
    { code: "yellow", display: "Yellow zone", definition: "From 50% to 80% of the personal best." },
    { code: "red", display: "Red zone", definition: "Under 50% of the personal best." },
  ],
});

export const allZones = valueSet("zones", {
  name: "PeakFlowZones",
  title: "Peak flow zones",
  description: "The three zones of an asthma action plan.",
  experimental: false,
  compose: { include: [{ system: zones }] },
});
