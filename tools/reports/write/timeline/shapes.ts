// The shapes and colours of a timeline.
import { displayWidth } from "../table";

const COLOURS = {
  page: ["#ffffff", "#0d1117"],
  ink: ["#1f2328", "#e6edf3"],
  faint: ["#59636e", "#9ea7b3"],
  line: ["#d8dee4", "#2d343d"],
  sleep: ["#5470e8", "#7c93ff"],
  awake: ["#6e7781", "#8b949e"],
  signal: ["#1a7f8c", "#45c4d4"],
  woke: ["#e58a1f", "#ffb454"],
  blocked: ["#c4182c", "#ff6166"],
  suspect: ["#8250df", "#b996ff"],
} as const;

type Palette = Record<keyof typeof COLOURS, string>;

const paletteOf = (scheme: 0 | 1): Palette =>
  Object.fromEntries(Object.entries(COLOURS).map(([name, pair]) => [name, pair[scheme]])) as Palette;

/** The rules in the light scheme, and again in the dark one. Many programs that show an SVG know no CSS variables. */
export const inBothSchemes = (rules: (palette: Palette) => string): string =>
  `${rules(paletteOf(0))}\n@media (prefers-color-scheme: dark) {${rules(paletteOf(1))}\n}`;

// The picture brings its own background, so it reads on any page, whichever scheme the viewer picks.
export const timelineStyle = (): string => `
text { font: 12px system-ui, "Segoe UI", "DejaVu Sans", sans-serif }
text.faint, text.query { font-size: 11px } text.headline { font-size: 15px } text.headline, text.query { font-weight: 600 }
.stripe { fill: #808890; fill-opacity: 0.08 } .sleep { fill-opacity: 0.18 } .link { fill-opacity: 0.1 } .slept { fill-opacity: 0.5 }
.open, .cross, .thread { fill: none } .open { stroke-width: 2; stroke-dasharray: 2 2 } .cross { stroke-width: 2.5 }
.attempt { stroke-dasharray: 3 3 } .thread, .tie-woke, .tie-suspect { stroke-opacity: 0.5 } .hollow { stroke-width: 1.5 }${inBothSchemes(
  (colour) => `
text { fill: ${colour.ink} } .page, .hollow { fill: ${colour.page} } text.faint { fill: ${colour.faint} }
.rule { stroke: ${colour.faint} } .grid { stroke: ${colour.line} } .awake { fill: ${colour.awake} }
.sleep, .slept, .link { fill: ${colour.sleep} } .bar { fill: ${colour.signal} } .open { stroke: ${colour.signal} }
.woke, .diamond { fill: ${colour.woke} } .diamond { stroke: ${colour.page} } .blocked { fill: ${colour.blocked} }
.cross, .attempt, .thread { stroke: ${colour.blocked} }
.suspect, text.query { fill: ${colour.suspect} } .hollow, .tie-suspect { stroke: ${colour.suspect} } .tie-woke { stroke: ${colour.woke} }`,
)}`;

type Attributes = Record<string, string | number>;

export const CENTRED = { "text-anchor": "middle" };
export const FAINT = { class: "faint" };

/** On the generous side, since the font is the reader's. */
export const widthOf = (text: string): number => 7 * displayWidth(text);

export const tenths = (value: number): number => Math.round(10 * value) / 10;

/** The text must already be printable: XML has no way to write a control character. */
export const escaped = (text: string): string =>
  text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

export function element(name: string, attributes: Attributes, content = ""): string {
  const list = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${typeof value === "number" ? tenths(value) : value}"`,
  );
  return `<${name}${list.join("")}${content ? `>${content}</${name}>` : "/>"}\n`;
}

/** Gives shapes a tooltip. */
export const withTip = (shapes: string, tip: string): string =>
  `<g><title>${escaped(tip)}</title>${shapes.trimEnd()}</g>\n`;

export const label = (x: number, y: number, text: string, more: Attributes = {}): string =>
  element("text", { x, y, ...more }, escaped(text));

export const box = (kind: string, x: number, y: number, width: number, height: number): string =>
  element("rect", { class: kind, x, y, width, height });

export const line = (kind: string, x1: number, y1: number, x2: number, y2: number): string =>
  element("line", { class: kind, x1, y1, x2, y2 });

export const path = (kind: string, d: string): string => (d ? element("path", { class: kind, d }) : "");

/** However short, a bar stays visible. */
export const bar = (from: number, to: number, y: number): string =>
  box("bar", from - 1, y - 5, Math.max(to - from, 0) + 3, 10);

/** The dotted tail of a bar whose end no report holds. */
export const tail = (x: number, y: number): string => line("open", x + 4, y, x + 18, y);

export const diamond = (x: number, y: number): string => path("diamond", `M${tenths(x)} ${y - 8}l8 8-8 8-8-8z`);

export const cross = (x: number, y: number): string =>
  element("circle", { class: "page", cx: x, cy: y, r: 8 }) + path("cross", `M${tenths(x)} ${y}m-5-5l10 10m0-10l-10 10`);

export const query = (x: number, y: number): string =>
  element("circle", { class: "hollow", cx: x, cy: y, r: 7.5 }) + label(x, y + 4, "?", { class: "query", ...CENTRED });

/** Hands out room along a line from left to right, and refuses what would touch the last label. */
export function labelLine(start = -Infinity, end = Infinity): (centre: number, text: string) => boolean {
  let free = start;
  return (centre, text) => {
    const half = widthOf(text) / 2;
    if (centre - half < free || centre + half > end) return false;
    free = centre + half + 4;
    return true;
  };
}
