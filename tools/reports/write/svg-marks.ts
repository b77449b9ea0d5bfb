// The shapes and colours of the timeline.

// The picture brings its own background, so it reads on any page, whichever scheme the viewer picks.
export const STYLE = `
text { font: 12px system-ui, "Segoe UI", "DejaVu Sans", sans-serif; fill: #1f2328 }
.page { fill: #ffffff } .stripe { fill: #808890; fill-opacity: 0.09 } .faint { fill: #59636e; font-size: 11px }
.rule { stroke: #818b98 } .sleep { fill: #5470e8; fill-opacity: 0.17 } .bar { fill: #1a7f8c }
.open { fill: none; stroke: #1a7f8c; stroke-width: 2; stroke-dasharray: 2 2 } .woke { fill: #d97000; stroke: #ffffff }
.blocked { fill: none; stroke: #cf222e; stroke-width: 2.5 } .attempt { stroke: #cf222e; stroke-dasharray: 3 3 }
@media (prefers-color-scheme: dark) {
  text { fill: #e6edf3 } .page { fill: #0d1117 } .faint { fill: #9ea7b3 } .sleep { fill: #7c93ff; fill-opacity: 0.22 }
  .bar { fill: #45c4d4 } .open { stroke: #45c4d4 } .woke { fill: #ffa638; stroke: #0d1117 }
  .blocked, .attempt { stroke: #ff7b72 }
}`;

type Attributes = Record<string, string | number>;

/** The text must already be printable: XML has no way to write a control character. */
const escaped = (text: string): string => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

function element(name: string, attributes: Attributes, content: string): string {
  const list = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${typeof value === "number" ? Math.round(10 * value) / 10 : value}"`,
  );
  return `<${name}${list.join("")}${content ? `>${content}</${name}>` : "/>"}\n`;
}

const shape = (name: string, attributes: Attributes, tip?: string): string =>
  element(name, attributes, tip === undefined ? "" : `<title>${escaped(tip)}</title>`);

export const label = (x: number, y: number, text: string, more: Attributes = {}): string =>
  element("text", { x, y, ...more }, escaped(text));

export const box = (kind: string, x: number, y: number, width: number, height: number, tip?: string): string =>
  shape("rect", { class: kind, x, y, width, height }, tip);

export const upright = (kind: string, x: number, top: number, bottom: number, tip?: string): string =>
  shape("line", { class: kind, x1: x, y1: top, x2: x, y2: bottom }, tip);

/** However short, a bar stays visible. */
export const bar = (from: number, to: number, y: number, tip?: string): string =>
  box("bar", from - 1, y - 5, Math.max(to - from, 0) + 3, 10, tip);

/** The dotted tail of a bar whose end no report holds. */
export const tail = (x: number, y: number, tip?: string): string =>
  shape("line", { class: "open", x1: x + 4, y1: y, x2: x + 18, y2: y }, tip);

export const diamond = (x: number, y: number, tip?: string): string =>
  shape("path", { class: "woke", d: `M${x} ${y - 8}l8 8-8 8-8-8z` }, tip);

export const cross = (x: number, y: number, tip?: string): string =>
  shape("circle", { class: "page", cx: x, cy: y, r: 8 }) +
  shape("path", { class: "blocked", d: `M${x} ${y}m-5-5l10 10m0-10l-10 10` }, tip);
