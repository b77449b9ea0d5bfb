/** An element of the page's own markup. */
export const byId = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;

/** Strings become text nodes, so a name is never read as markup. */
export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

export function button(text: string, onClick: () => void): HTMLButtonElement {
  return Object.assign(make("button", "", text), { type: "button", onclick: onClick });
}

/** `shapes` must come from timeline/shapes.ts, which escapes all text. */
export function picture(shapes: string, width: number, height: number): SVGSVGElement {
  const svg = document.createElementNS("http://www.w3.org/2000/svg", "svg");
  for (const [name, value] of Object.entries({ width, height, "aria-hidden": true })) {
    svg.setAttribute(name, String(value));
  }
  svg.innerHTML = shapes;
  return svg;
}

/** Runs the action that a key has. Keys with a modifier are left to the browser. */
export function onKeys(target: HTMLElement | SVGElement, actions: Record<string, () => void>): void {
  target.onkeydown = (event) => {
    const action = actions[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  };
}
