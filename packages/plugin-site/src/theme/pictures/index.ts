// Guides count on the small images that the IG Publisher puts in every site. These are drawn anew, from strokes.

/** Points on a grid of 16, as `x,y x,y …`. A shape that starts with `#` is filled, and `o` is a ring at `x,y r`. */
type Drawing = [color: number, ...shapes: string[]];

const [gray, blue, green, amber, red, violet] = [0x6b7484, 0x2b5fd9, 0x1f8a4c, 0xc98410, 0xcf3030, 0x8a4fd0];
const box = "3,3 13,3 13,13 3,13 3,3";
const ring = "o8,8 6";
const page = "4,2 9,2 12,5 12,14 4,14 4,2";
const folder = "#2,3 6.5,3 8,5 14,5 14,13 2,13";
const flame = "#8,1 9,4 12,7 13,10 12,13 10,15 10.5,12 8,9 5.5,12 6,15 4,13 3,10 4,7 5,5 6,6.5 7.5,4";
const plus = ["8,5 8,11", "5,8 11,8"];

/** The first that matches a name, without its extension, draws it. */
const drawings: [RegExp, Drawing][] = [
  [/^icon-fhir-16-grey$/, [gray, flame]],
  [/^icon-fhir-(16|24|32|48|64|128|720|1024)$/, [0xe2591d, flame]],
  [/^external$/, [blue, "7,4 3,4 3,13 12,13 12,9", "7,9 13,3", "9.5,3 13,3 13,6.5"]],
  [/^cc0$/, [gray, ring, "7,5 9,5 10,6.5 10,9.5 9,11 7,11 6,9.5 6,6.5 7,5"]],
  [/^(help|help16|icon-qi-help)$/, [blue, ring, "6,6.5 7,5 9,5 10,6.5 8,8.5", "8,11 8,11"]],
  [/^(information|icon-qi-instructions)$/, [blue, ring, "8,7.5 8,11", "8,5 8,5"]],
  [/^icon-warning$/, [amber, "8,2 14.5,14 1.5,14 8,2", "8,6 8,9.5", "8,12 8,12"]],
  [/^(icon-error|icon-change-remove)$/, [red, ring, "6,6 10,10", "10,6 6,10"]],
  [
    /^(lock|icon-key|icon_fixed|icon-qi-(readonly|security))$/,
    [amber, "#3,7 13,7 13,14 3,14", "5.5,7 5.5,4 7,2.5 9,2.5 10.5,4 10.5,7"],
  ],
  [/^(modifier|icon_modifier_extension_(simple|complex))$/, [red, ring, "8,4.5 8,8.5", "8,11 8,11"]],
  [/^mustsupport$/, [red, "11,4 6,3.5 5,6 11,10 10,12.5 5,12"]],
  [/^summary$/, [gray, "12,3 4,3 9,8 4,13 12,13"]],
  [/^target$/, [gray, ring, "o8,8 2"]],
  [/^(new|icon_latest|icon-change-add)$/, [green, ring, ...plus]],
  [/^icon-change-edit$/, [amber, "3,13 4,9.5 11,2.5 13.5,5 6.5,12 3,13"]],
  [/^icon-selected$/, [green, box, "5.5,8 7.5,10 10.5,6"]],
  [/^icon-not-selected$/, [gray, box]],
  [/^tree-filter$/, [gray, "2,3 14,3 9.5,8.5 9.5,13 6.5,11.5 6.5,8.5 2,3"]],
  [/^tbl-closed$/, [gray, box, ...plus]],
  [/^tbl-open$/, [gray, box, "5,8 11,8"]],
  [/^icon_extension(_simple|_complex)?$/, [violet, ring, ...plus]],
  [/^icon_choice$/, [green, "8,2 14,8 8,14 2,8 8,2"]],
  [/^icon_(reference|reuse)$/, [blue, "2,8 13,8", "9,4 13,8 9,12"]],
  [/^icon_slice(_item)?$/, [violet, "3,4 13,4", "3,8 13,8", "3,12 13,12"]],
  [/^icon_(primitive|text)$/, [gray, "o8,8 3.5"]],
  [/^icon_datatype$/, [amber, "8,2 13,5 13,11 8,14 3,11 3,5 8,2", "3,5 8,8 13,5", "8,8 8,14"]],
  [/^(icon_(element|group|bundle|q_root)|icon-(directory|q-group))$/, [amber, folder]],
  [/^icon[-_](resource|profile|object-box|entry_blue)$/, [blue, box, "3,6.5 13,6.5"]],
  [
    /^icon(_page(-child|_n(_[ciop])?)?|-(page|example|documentation|dictionary|toc|list|include))$/,
    [gray, page, "6.5,8 9.5,8", "6.5,11 9.5,11"],
  ],
  [
    /^icon(-qi?-[a-z-]+|_q_item|_vd_[a-z]+|-(administration|clinical|implementation|infrastructure|type-operation))$/,
    [blue, box, "6,8 10,8"],
  ],
];

export interface Picture {
  width: number;
  height: number;
  color: number;
  shapes: string[];
  /** Pixels to a unit of the grid. */
  scale: number;
  /** Half the width of a stroke. */
  reach: number;
}

/** The lines of the Publisher's trees. `tbl_bck110` is a row's background, with a line at each level whose digit is odd. */
function treeLines(name: string): Picture | undefined {
  const lines = (width: number, height: number, ...shapes: string[]): Picture => ({
    width,
    height,
    color: 0x9aa2b1,
    shapes,
    scale: 1,
    reach: 0.5,
  });
  const [, levels] = /^tbl_bck(\d{0,50})$/.exec(name) ?? [];
  if (levels !== undefined) {
    const columns = [...levels].flatMap((digit, at) => (Number(digit) % 2 ? 11.5 + 16 * at : []));
    return lines(800, 2, ...columns.map((x) => `${x},0 ${x},2`));
  }
  if (name === "tbl_spacer") return lines(1, 22);
  const [, kind] = /^tbl_(blank|vline|vjoin_end|vjoin)(?:_slicer?)?(?:-open|-closed)?$/.exec(name) ?? [];
  if (kind === "blank") return lines(16, 22);
  const upright = `11.5,0 11.5,${kind === "vjoin_end" ? 10.5 : 22}`;
  return kind ? lines(16, 22, upright, ...(kind === "vline" ? [] : ["11.5,10.5 16,10.5"])) : undefined;
}

export function pictureNamed(path: string): Picture | undefined {
  const [, name = ""] = /^([\w-]+)\.(?:png|gif)$/.exec(path) ?? [];
  const [color, ...shapes] = drawings.find(([names]) => names.test(name))?.[1] ?? [];
  if (color === undefined) return treeLines(name);
  const size = Number(/^icon-fhir-(\d+)/.exec(name)?.[1] ?? 16);
  return { width: size, height: size, color, shapes, scale: size / 16, reach: 0.75 };
}
