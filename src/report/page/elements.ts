/// <reference lib="dom" />
import { addressOf, navigate } from './state.js';
import type { Changes } from './state.js';

export type Child = Node | string | false | undefined;
type Attributes = Readonly<Record<string, string | number | boolean | undefined>>;

/** Strings become text nodes, so nothing from the app is ever parsed as markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) if (value !== undefined) node.setAttribute(name, `${value}`);
  return fill(node, ...children);
}

export function fill<Parent extends HTMLElement>(parent: Parent, ...children: Child[]): Parent {
  parent.replaceChildren(...children.filter((child) => child !== false && child !== undefined));
  return parent;
}

export function button(attributes: Attributes, onClick: () => void, ...children: Child[]): HTMLButtonElement {
  const node = element('button', { type: 'button', ...attributes }, ...children);
  node.addEventListener('click', onClick);
  return node;
}

export function span(kind: string, ...children: Child[]): HTMLElement {
  return element('span', { class: kind }, ...children);
}

/** Sets what stands in `backticks` as code. */
export function withCode(sentence: string): Child[] {
  return sentence.split(/`([^`]+)`/).map((part, index) => (index % 2 === 1 ? element('code', {}, part) : part));
}

/** A plain click keeps the reader's other choices. */
export function link(changes: Changes, attributes: Attributes, ...children: Child[]): HTMLElement {
  const node = element('a', { href: addressOf(changes), ...attributes }, ...children);
  node.addEventListener('click', (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    navigate(changes);
  });
  return node;
}

export function searchBox(label: string, value: string | undefined, onInput: (text: string) => void): HTMLInputElement {
  const input = element('input', { type: 'search', placeholder: label, 'aria-label': label, spellcheck: false, value });
  input.addEventListener('input', () => onInput(input.value));
  return input;
}

export function includesText(text: string, search: string): boolean {
  return text.toLowerCase().includes(search.trim().toLowerCase());
}

export function section(id: string, title: string, hint: Child, tools: Child[], ...body: Child[]): HTMLElement {
  const heading = element('h2', { id: `${id}-title` }, title);
  const head = element('header', {}, heading, element('p', { class: 'hint' }, hint), ...tools);
  return element('section', { id, tabindex: -1, 'aria-labelledby': heading.id }, head, ...body);
}

/** Scrolls a box, and never the page, until it shows the stretch from `top` of this `height`. */
export function reveal(box: HTMLElement, top: number, height: number): void {
  const isShown = top >= box.scrollTop && top + height <= box.scrollTop + box.clientHeight;
  const isNear = top > box.scrollTop - 2 * height && top < box.scrollTop + box.clientHeight + height;
  if (isShown) return;
  if (!isNear) box.scrollTop = top - (box.clientHeight - height) / 2;
  else box.scrollTop = top < box.scrollTop ? top : top + height - box.clientHeight;
}

/** Runs the action for a pressed key, if it has one. */
export function onKeys(node: HTMLElement, actions: Readonly<Record<string, () => void>>): void {
  node.addEventListener('keydown', (event) => {
    if (event.altKey || event.ctrlKey || event.metaKey || !Object.hasOwn(actions, event.key)) return;
    event.preventDefault();
    actions[event.key]!();
  });
}

/** Cool hues only, one for each type: warm ones mean an error or a finding. */
export function hueOf(name: string): number {
  let hash = 0;
  for (const character of name.slice(0, name.lastIndexOf('.'))) hash = (hash * 31 + character.codePointAt(0)!) % 9973;
  return 160 + ((hash * 47) % 140);
}

export function percent(part: number, whole: number): string {
  return `${whole > 0 ? ((100 * part) / whole).toFixed(3) : 0}%`;
}
