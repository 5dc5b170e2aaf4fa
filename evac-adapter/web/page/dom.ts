// Makes elements. Text only ever enters the page as text, so a name cannot become markup.

export type Child = Node | string | false | null | undefined;

export function byId<Type extends HTMLElement = HTMLElement>(id: string): Type {
  return document.getElementById(id) as Type;
}

const present = (children: Child[]) => children.filter((child): child is Node | string => Boolean(child));

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  // A list of choices must be there before one of them can be the value.
  made.append(...present(children));
  return Object.assign(made, properties);
}

export function button(label: string, onclick: () => void, properties: Partial<HTMLButtonElement> = {}) {
  return make("button", { type: "button", className: "plain", onclick, ...properties }, label);
}

export function options(choices: [value: string, label: string][]) {
  return choices.map(([value, label]) => make("option", { value }, label));
}

/** Replaces what a part holds. The focus stays on a control that keeps its id. */
export function fill(part: HTMLElement, ...children: Child[]) {
  const focused = part.contains(document.activeElement) ? document.activeElement?.id : undefined;
  part.replaceChildren(...present(children));
  if (focused) document.getElementById(focused)?.focus();
}

export function download(name: string, content: Blob) {
  const href = URL.createObjectURL(content);
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function counted(count: number, one: string, many = `${one}s`) {
  return `${count.toLocaleString("en-US")} ${count === 1 ? one : many}`;
}
