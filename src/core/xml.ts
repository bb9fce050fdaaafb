// Parses an XML document. A DTD is passed over, so no entity that it declares is expanded and nothing is fetched.

export interface XmlName {
  /** Without the prefix. */
  name: string;
  /** Empty if there is none, as is `namespace`. */
  prefix: string;
  namespace: string;
}

export interface XmlAttribute extends XmlName {
  value: string;
}

export interface XmlElement extends XmlName {
  /** Without those that declare namespaces. */
  attributes: XmlAttribute[];
  scope: Scope;
  /** Text and CDATA that follow each other are one string. */
  nodes: (XmlElement | string)[];
}

/** `problem` says what stands where, in words. A document that `isTooLarge` may be well-formed. */
export type ParsedXml = { root: XmlElement } | { problem: string; isTooLarge?: boolean };

const MAX_DEPTH = 256;
/** An element or an attribute takes some fifty times as much memory as its shortest text. */
const MAX_NODES = 1_000_000;

const NAME = String.raw`[A-Za-z_:\u00c0-\ufffd][-.\w:\u00b7\u00c0-\ufffd]*`;
const START_TAG = new RegExp(`<(${NAME})`, 'y');
const ATTRIBUTE = new RegExp(String.raw`[ \t\n]+(${NAME})[ \t\n]*=[ \t\n]*(?:"([^<"]*)"|'([^<']*)')`, 'y');
const END_OF_START_TAG = /[ \t\n]*(\/?)>/y;
const END_TAG = new RegExp(String.raw`</(${NAME})[ \t\n]*>`, 'y');
const INSTRUCTION = new RegExp(String.raw`<\?(${NAME})`, 'y');
const REFERENCE = new RegExp(String.raw`&(?:#(\d+);|#x([\da-fA-F]+);|(${NAME});)?`, 'g');
const TEXT = /[^<]+/y;
const IN_DOCTYPE = /["'[\]>]|<!--|<\?/g;
// oxlint-disable-next-line no-control-regex
const FORBIDDEN = /[\0-\x08\v\f\x0e-\x1f\ufffe\uffff]/;

const PREDEFINED = new Map(Object.entries({ lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" }));
const CLOSERS = new Map(Object.entries({ '"': '"', "'": "'", '<!--': '-->', '<?': '?>' }));

/** Namespaces by prefix. It inherits from that of the parent element. */
type Scope = Record<string, string | undefined>;

class Refusal extends Error {
  isTooLarge?: boolean;
}

export function parseXml(text: string): ParsedXml {
  try {
    return { root: new Parser(text.replace(/\r\n?/g, '\n')).parse() };
  } catch (error) {
    if (error instanceof Refusal) return { problem: error.message, isTooLarge: error.isTooLarge };
    throw error;
  }
}

class Parser {
  private readonly open: { tag: string; element: XmlElement }[] = [];
  private root: XmlElement | undefined;
  private at = 0;
  private size = 0;
  private hasDoctype = false;

  constructor(private readonly text: string) {}

  parse(): XmlElement {
    const forbidden = this.text.search(FORBIDDEN);
    if (forbidden >= 0) this.refuse('a control character', forbidden);
    while (this.at < this.text.length) this.readNode();
    const unclosed = this.open.at(-1);
    if (unclosed) this.refuse(`the end before </${unclosed.tag}>`);
    return this.root ?? this.refuse('no element');
  }

  private readNode(): void {
    if (this.text[this.at] !== '<') this.readText();
    else if (this.isAt('</')) this.readEndTag();
    else if (this.isAt('<!--')) this.skipComment();
    else if (this.isAt('<![CDATA[') && this.open.length > 0) this.addText(this.readUpTo(']]>', '<![CDATA['));
    else if (this.isAt('<!DOCTYPE') && !this.root && !this.hasDoctype) this.skipDoctype();
    else if (this.isAt('<?')) this.skipInstruction();
    else this.readStartTag();
  }

  private readText(): void {
    const start = this.at;
    const written = this.take(TEXT)?.[0] ?? '';
    if (written.includes(']]>')) this.refuse('"]]>" outside CDATA', start);
    if (this.open.length > 0) this.addText(this.decode(written, start));
    else if (/[^ \t\n]/.test(written)) this.refuse('text outside the root element', start);
  }

  private addText(text: string): void {
    const nodes = this.open.at(-1)?.element.nodes ?? [];
    const before = typeof nodes.at(-1) === 'string' ? (nodes.pop() as string) : '';
    nodes.push(before + text);
  }

  private readStartTag(): void {
    const tag = this.take(START_TAG)?.[1] ?? this.refuse('a "<" that starts no tag');
    const parent = this.open.at(-1);
    if (!parent && this.root) this.refuse('a second root element');
    if (this.open.length >= MAX_DEPTH) this.refuse(`elements nested over ${MAX_DEPTH} deep`);
    this.countNode();
    const { written, scope } = this.readAttributes(parent?.element.scope ?? (Object.create(null) as Scope));
    const end = this.take(END_OF_START_TAG) ?? this.refuse(`a malformed tag <${tag}>`);

    const attributes = written.map(([name, value]) => Object.assign(toName(name, scope, ''), { value }));
    const element = Object.assign(toName(tag, scope, scope[''] ?? ''), { attributes, scope, nodes: [] });
    if (parent) parent.element.nodes.push(element);
    else this.root = element;
    if (end[1] === '') this.open.push({ tag, element });
  }

  private readAttributes(outer: Scope): { written: [name: string, value: string][]; scope: Scope } {
    const values = new Map<string, string>();
    for (let found = this.take(ATTRIBUTE); found; found = this.take(ATTRIBUTE)) {
      const [, name = '', doubleQuoted, singleQuoted = ''] = found;
      if (values.has(name)) this.refuse(`the attribute ${name} twice`);
      this.countNode();
      values.set(name, this.decode((doubleQuoted ?? singleQuoted).replace(/[\t\n]/g, ' '), found.index));
    }
    const declarations = [...values].filter(([name]) => /^xmlns(:|$)/.test(name));
    const scope = declarations.length > 0 ? (Object.create(outer) as Scope) : outer;
    for (const [name, namespace] of declarations) {
      scope[name.slice('xmlns:'.length)] = namespace;
      values.delete(name);
    }
    return { written: [...values], scope };
  }

  private readEndTag(): void {
    const tag = this.take(END_TAG)?.[1] ?? this.refuse('a malformed end tag');
    const due = this.open.pop()?.tag;
    if (tag !== due) this.refuse(due ? `</${tag}> in place of </${due}>` : `</${tag}> without its start`);
  }

  private skipComment(): void {
    this.readUpTo('--', '<!--');
    if (!this.isAt('>')) this.refuse('"--" in a comment');
    this.at += 1;
  }

  private skipInstruction(): void {
    const isFirst = this.at === 0;
    const target = this.take(INSTRUCTION)?.[1] ?? this.refuse('a "<?" that names nothing');
    if (target.toLowerCase() === 'xml' && !isFirst) this.refuse('an XML declaration after the start');
    this.readUpTo('?>');
  }

  private skipDoctype(): void {
    this.hasDoctype = true;
    let isInSubset = false;
    for (;;) {
      const token = this.take(IN_DOCTYPE)?.[0] ?? this.refuse('a DOCTYPE without its end');
      const closer = CLOSERS.get(token);
      if (closer) this.readUpTo(closer);
      else if (token !== '>') isInSubset = token === '[';
      else if (!isInSubset) return;
    }
  }

  /** An entity that a DTD may have declared stays as it is written. */
  private decode(written: string, start: number): string {
    if (!written.includes('&')) return written;
    return written.replace(REFERENCE, (whole, decimal?: string, hex?: string, entity?: string, offset = 0) => {
      const refuse = (what: string): never => this.refuse(what, start + offset);
      if (whole === '&') return refuse('a bare "&"');
      if (entity) return PREDEFINED.get(entity) ?? (this.hasDoctype ? whole : refuse('an entity that is not declared'));
      const code = Number(decimal ?? `0x${hex}`);
      const isCharacter = code > 0 && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);
      return isCharacter ? String.fromCodePoint(code) : refuse('a reference to no character');
    });
  }

  private countNode(): void {
    this.size += 1;
    if (this.size > MAX_NODES) throw Object.assign(new Refusal('too many elements'), { isTooLarge: true });
  }

  private isAt(literal: string): boolean {
    return this.text.startsWith(literal, this.at);
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text);
    if (found) this.at = pattern.lastIndex;
    return found;
  }

  private readUpTo(closer: string, opener = ''): string {
    const start = this.at + opener.length;
    const end = this.text.indexOf(closer, start);
    if (end < 0) this.refuse(`the end before ${closer}`);
    this.at = end + closer.length;
    return this.text.slice(start, end);
  }

  private refuse(what: string, at = this.at): never {
    const before = this.text.slice(0, at);
    throw new Refusal(`${what}, on line ${before.length - before.replaceAll('\n', '').length + 1}`);
  }
}

/** `unprefixed` is the namespace of a name without a prefix. */
function toName(written: string, scope: Scope, unprefixed: string): XmlName {
  const colon = written.indexOf(':');
  if (colon <= 0) return { name: written, prefix: '', namespace: unprefixed };
  const prefix = written.slice(0, colon);
  return { name: written.slice(colon + 1), prefix, namespace: scope[prefix] ?? '' };
}
