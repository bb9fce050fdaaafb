import { expect, test } from 'vitest';
import { html } from '../../src/core/index.js';

test('values are escaped once, however deeply they are nested', () => {
  const items = ['<b>', 0].map((item) => html`<i title="${`"'`}">${item}</i>`);
  expect(html`${items}${false}${undefined}${'&amp;'}`.text).toBe(
    '<i title="&quot;&#39;">&lt;b&gt;</i><i title="&quot;&#39;">0</i>&amp;amp;',
  );
});
