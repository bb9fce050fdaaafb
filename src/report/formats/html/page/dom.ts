// The only way in which the page makes elements. Text becomes text nodes; nothing is ever parsed as markup.
import { printable } from '../../../../core/index.js';

export type Child = Node | string | number | false | undefined | Child[];
type Attributes = Record<string, string | number | boolean | undefined>;

/** `h('p.soft', …)` is a paragraph of that class. Attributes, if any, come before the children. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  selector: Tag | `${Tag}.${string}`,
  ...content: [Attributes | Child, ...Child[]] | []
): HTMLElementTagNameMap[Tag] {
  const [tag, ...classes] = selector.split('.');
  const element = document.createElement(tag as Tag);
  if (classes.length > 0) element.className = classes.join(' ');
  const [first] = content;
  const hasAttributes = typeof first === 'object' && !Array.isArray(first) && !(first instanceof Node);
  if (hasAttributes) setAttributes(element, first);
  return fill(element, content.slice(hasAttributes ? 1 : 0) as Child[]);
}

export function svg(tag: 'svg' | 'path', attributes: Attributes, ...children: Child[]): SVGElement {
  return fill(setAttributes(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes), children);
}

/** Replaces all that is in an element. Control characters, but for line breaks and tabs, are spelled out. */
export function fill<T extends Element>(element: T, ...children: Child[]): T {
  const add = (child: Child): void => {
    if (Array.isArray(child)) child.forEach(add);
    else if (child instanceof Node) element.append(child);
    else if (child || child === 0) element.append(String(child).replace(/[^\n\t]+/g, (text) => printable(text)));
  };
  element.replaceChildren();
  add(children);
  return element;
}

function setAttributes<T extends Element>(element: T, attributes: Attributes): T {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) element.setAttribute(name, String(value));
  }
  return element;
}

/** Sets styles through the CSSOM, because the Content-Security-Policy forbids `style` attributes. */
export function styled<T extends HTMLElement>(element: T, properties: Record<string, string | number>): T {
  for (const [name, value] of Object.entries(properties)) element.style.setProperty(name, String(value));
  return element;
}

export function onClick<T extends HTMLElement>(element: T, action: (element: T) => void): T {
  element.addEventListener('click', () => action(element));
  return element;
}
