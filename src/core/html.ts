const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };

/** Text that `html` has made, or that the project wrote itself. It is not escaped again. */
export class Markup {
  constructor(readonly text: string) {}
}

/** `false` and `undefined` give nothing, so that a part can be conditional. */
export type Content = Markup | string | number | false | undefined | Content[];

/** A template tag that escapes each value for an element or a quoted attribute. It does not make a URL or a script safe. */
export function html(fixed: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(fixed.map((part, index) => part + render(values[index])).join(''));
}

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (Array.isArray(content)) return content.map(render).join('');
  if (content === false || content === undefined) return '';
  return String(content).replace(/[&<>"']/g, (character) => ENTITIES[character] ?? character);
}
