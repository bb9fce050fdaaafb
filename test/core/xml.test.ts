import fc from 'fast-check';
import { SaxesParser } from 'saxes';
import { expect, test } from 'vitest';
import { parseXml } from '../../src/core/index.js';

const outline = ({ name, namespace, attributes, nodes }) => ({
  name,
  namespace,
  attributes: attributes.map((one) => [one.name, one.namespace, one.value]),
  nodes: nodes.filter((node) => node !== '').map((node) => (typeof node === 'string' ? node : outline(node))),
});

/** Undefined if saxes finds it malformed. */
function outlineBySaxes(text) {
  const parser = new SaxesParser({ xmlns: true });
  const open = [{ nodes: [] }];
  function addText(part) {
    const { nodes } = open.at(-1);
    if (open.length > 1 && part !== '') nodes.push((typeof nodes.at(-1) === 'string' ? nodes.pop() : '') + part);
  }
  parser.on('opentag', ({ local, uri, attributes }) => {
    const data = Object.values(attributes).filter(({ name }) => !name.startsWith('xmlns'));
    const element = {
      name: local,
      namespace: uri,
      attributes: data.map((one) => [one.local, one.uri, one.value]),
      nodes: [],
    };
    open.at(-1).nodes.push(element);
    open.push(element);
  });
  parser.on('closetag', () => open.pop());
  parser.on('text', addText);
  parser.on('cdata', addText);
  try {
    parser.write(text).close();
    return open[0].nodes[0];
  } catch {
    return undefined;
  }
}

const TEXTS = [
  'x',
  ' ',
  '\r\n',
  'é😀',
  '&amp;',
  '&#65;',
  '&#x1F600;',
  '>',
  '<![CDATA[<&]]>',
  '<!-- <a> -->',
  '<?pi a?>',
];
const ATTRIBUTES = ['', ' k="v"', " k = '&quot;\n'", ' xmlns="urn:a"', ' p:k="1" k="2"', ' xmlns:p="urn:b"'];
const DAMAGE = ['<', '&', '&x;', '&#0;', ']]>', '</a>', '<a>', '"', ' k="v"', '--', '\u0001', '/', '='];

const { element } = fc.letrec((tie) => ({
  element: fc
    .tuple(fc.constantFrom('a', 'b-1', 'p:c', 'é'), fc.constantFrom(...ATTRIBUTES), tie('content'))
    .map(([name, attributes, content]) => `<${name}${attributes}${content ? `>${content}</${name}>` : '/>'}`),
  content: fc
    .array(fc.oneof({ maxDepth: 3 }, fc.constantFrom(...TEXTS), tie('element')), { maxLength: 4 })
    .map((parts) => parts.join('')),
}));
const inRoot = (inner) => `<?xml version="1.0"?>\n<r xmlns:p="urn:p">${inner}</r>\n`;

test('reads every well-formed document as saxes does', () => {
  fc.assert(
    fc.property(element, (inner) => {
      expect(outline(parseXml(inRoot(inner)).root)).toEqual(outlineBySaxes(inRoot(inner)));
    }),
    { seed: 1, numRuns: 500 },
  );
});

test('refuses a damaged document exactly when saxes does', () => {
  // Prefixes are left out: saxes also refuses one that is not declared.
  const plain = element.map((text) => text.replace(/ xmlns:p="urn:b"| p:k="1"|p:|<\?pi a\?>/g, ''));
  fc.assert(
    fc.property(plain, fc.nat(), fc.constantFrom(...DAMAGE), (whole, at, damage) => {
      const text = inRoot([...whole].toSpliced(at % whole.length, 0, damage).join(''));
      expect('root' in parseXml(text)).toBe(outlineBySaxes(text) !== undefined);
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test.each([
  ['', 'no element, on line 1'],
  ['<a>\n<b></a>', '</a> in place of </b>, on line 2'],
  ['<a><b/>', 'the end before </a>, on line 1'],
  ['<a/><a/>', 'a second root element, on line 1'],
  ['{"a":1}', 'text outside the root element, on line 1'],
  ['<a>\n\nx & y</a>', 'a bare "&", on line 3'],
  ['<a>&nbsp;</a>', 'an entity that is not declared, on line 1'],
  ['\n<?xml version="1.0"?><a/>', 'an XML declaration after the start, on line 2'],
  ['<!DOCTYPE a [<!ENTITY b "c">', 'a DOCTYPE without its end, on line 1'],
  ['<a>'.repeat(257), 'elements nested over 256 deep, on line 1'],
])('says what is wrong, and where: %#', (text, problem) => {
  expect(parseXml(text).problem).toBe(problem);
});

test('expands no entity of a DTD', () => {
  const dtd = `<!DOCTYPE a [<!-- it's --><!ENTITY in "x]>"><!ENTITY out SYSTEM "neighbour.txt">]>`;

  expect(parseXml(`${dtd}<a>&in;&out;&lt;</a>`).root.nodes).toEqual(['&in;&out;<']);
});

test('gives up past a million nodes', () => {
  expect(parseXml(`<a>${'<b/>'.repeat(1_000_000)}</a>`).isTooLarge).toBe(true);
});
