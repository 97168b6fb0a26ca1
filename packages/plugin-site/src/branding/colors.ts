export type Color = readonly [red: number, green: number, blue: number];

export const [black, white] = [
  [0, 0, 0],
  [255, 255, 255],
] as [Color, Color];
/** The darkest surface of the light mode, and the lightest of the dark mode: the worst that text stands on. */
const surfaces = { light: [233, 236, 243], dark: [40, 44, 56] } as const;
/** WCAG's level AA, with a little to spare. */
const textContrast = 4.6;

/** A CSS colour as it looks on white. Nothing for one that is mostly transparent, or is no fixed colour. */
export function parseColor(text: string | undefined): Color | undefined {
  const found = text && /^[#a-z]/i.test(text) && !/^(currentcolor|light-dark)/i.test(text) && Bun.color(text, "{rgba}");
  return found && found.a >= 0.5 ? mixed(white, [found.r, found.g, found.b], found.a) : undefined;
}

export function hex(color: Color): string {
  return `#${color.map((part) => part.toString(16).padStart(2, "0")).join("")}`;
}

function mixed(from: Color, to: Color, share: number): Color {
  const part = (at: 0 | 1 | 2): number => Math.round(from[at] + (to[at] - from[at]) * share);
  return [part(0), part(1), part(2)];
}

function luminance(color: Color): number {
  const linear = (part: number): number => (part <= 10 ? part / 3294.6 : ((part / 255 + 0.055) / 1.055) ** 2.4);
  return 0.2126 * linear(color[0]) + 0.7152 * linear(color[1]) + 0.0722 * linear(color[2]);
}

export function contrast(a: Color, b: Color): number {
  const [first, second] = [luminance(a) + 0.05, luminance(b) + 0.05];
  return Math.max(first / second, second / first);
}

export function isDark(color: Color): boolean {
  return contrast(color, white) > contrast(color, black);
}

/** The colour, made only as much lighter or darker as it must be to stand out from a background. */
export function readableOn(background: Color, color: Color, least = textContrast): Color {
  const end = isDark(background) ? white : black;
  for (let share = 0; share < 1; share += 0.02) {
    const candidate = mixed(color, end, share);
    if (contrast(candidate, background) >= least) return candidate;
  }
  return end;
}

/** CSS for a colour of text, in the light and the dark mode. */
export function inBothModes(color: Color): string {
  return `light-dark(${hex(readableOn(surfaces.light, color))}, ${hex(readableOn(surfaces.dark, color, 6))})`;
}

/** CSS for a colour of lines, which need only be seen. */
export function asLine(color: Color): string {
  return `light-dark(${hex(color)}, ${hex(readableOn(surfaces.dark, color, 2))})`;
}

/** CSS for a pale background. In the dark mode it is as faint a tint of the page. */
export function asTint(color: Color): string {
  return `light-dark(${hex(color)}, ${hex(mixed([21, 23, 28], color, 0.08))})`;
}

/** Whether links could have it: grey ones would look like text, and red ones like errors. */
export function suitsLinks([red, green, blue]: Color): boolean {
  const spread = Math.max(red, green, blue) - Math.min(red, green, blue);
  return spread > 40 && !(red > 1.8 * green && red > 1.8 * blue);
}
