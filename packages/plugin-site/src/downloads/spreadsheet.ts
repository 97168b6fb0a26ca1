import type { FileContent } from "@fcc/core";
import { escapeXml } from "@fcc/fhir";
import { zip } from "./zip.ts";

/** Rows of text, the headings first. */
export type Sheet = string[][];

const maxCell = 32_767;
const schemas = "http://schemas.openxmlformats.org";
const relationship = `${schemas}/officeDocument/2006/relationships`;
const main = `xmlns="${schemas}/spreadsheetml/2006/main"`;

export function spreadsheet(sheet: Sheet, format: string): FileContent {
  return format === "csv" ? csv(sheet) : xlsx(sheet);
}

function csv(sheet: Sheet): string {
  // The apostrophe keeps a spreadsheet program from running the text as a formula.
  const cell = (text: string): string => text && `"${text.replace(/^[=+\-@\t\r]/, "'$&").replaceAll('"', '""')}"`;
  return `\uFEFF${sheet.map((row) => `${row.map(cell).join(",")}\r\n`).join("")}`;
}

/** A, B, … Z, AA. */
function columnName(index: number): string {
  return (index < 26 ? "" : columnName(Math.floor(index / 26) - 1)) + String.fromCharCode(65 + (index % 26));
}

/** The least that Office Open XML asks of a workbook: one sheet of inline strings. */
function xlsx(sheet: Sheet): Uint8Array {
  // A cell's address is optional in the standard, but some readers fail without it.
  const cell = (text: string, address: string): string =>
    text &&
    `<c r="${address}" t="inlineStr"><is><t xml:space="preserve">${escapeXml(text.slice(0, maxCell).toWellFormed())}</t></is></c>`;
  const rows = sheet
    .map(
      (row, at) =>
        `<row r="${at + 1}">${row.map((text, column) => cell(text, columnName(column) + (at + 1))).join("")}</row>`,
    )
    .join("\n");
  const columns = `<cols><col min="1" max="${sheet[0]?.length}" width="28" customWidth="1"/></cols>`;
  const pointer = (type: string, target: string): string =>
    `<Relationships xmlns="${schemas}/package/2006/relationships"><Relationship Id="r1" Type="${relationship}/${type}" Target="${target}"/></Relationships>`;
  const part = (name: string, type: string): string =>
    `<Override PartName="/xl/${name}.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`;
  return zip([
    [
      "[Content_Types].xml",
      `<Types xmlns="${schemas}/package/2006/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>${part("workbook", "sheet.main")}${part("worksheets/sheet1", "worksheet")}</Types>`,
    ],
    ["_rels/.rels", pointer("officeDocument", "xl/workbook.xml")],
    ["xl/_rels/workbook.xml.rels", pointer("worksheet", "worksheets/sheet1.xml")],
    [
      "xl/workbook.xml",
      `<workbook ${main} xmlns:r="${relationship}"><sheets><sheet name="Sheet1" sheetId="1" r:id="r1"/></sheets></workbook>`,
    ],
    ["xl/worksheets/sheet1.xml", `<worksheet ${main}>${columns}<sheetData>${rows}</sheetData></worksheet>`],
  ]);
}
