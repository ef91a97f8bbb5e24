/// <reference lib="dom" />
import { splitName } from '../../system/units.js';

type Child = Node | string | false | undefined;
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

export function searchBox(
  label: string,
  onInput: (matches: ((name: string) => boolean) | undefined) => void,
): HTMLInputElement {
  const input = element('input', { type: 'search', placeholder: label, 'aria-label': label, spellcheck: false });
  input.addEventListener('input', () => {
    const term = input.value.trim().toLowerCase();
    onInput(term === '' ? undefined : (name) => name.toLowerCase().includes(term));
  });
  return input;
}

export function section(id: string, title: string, hint: string, tools: Child[], ...body: Child[]): HTMLElement {
  const heading = element('h2', { id: `${id}-title` }, title);
  const head = element('header', {}, heading, element('p', { class: 'hint' }, hint), ...tools);
  return element('section', { id, 'aria-labelledby': heading.id }, head, ...body);
}

/** Runs the action for a pressed key, if it has one. */
export function onKeys(node: HTMLElement, actions: Readonly<Record<string, () => void>>): void {
  node.addEventListener('keydown', (event) => {
    if (event.altKey || event.ctrlKey || event.metaKey || !Object.hasOwn(actions, event.key)) return;
    event.preventDefault();
    actions[event.key]!();
  });
}

export function shortName(name: string): string {
  return splitName(name)[1];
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
