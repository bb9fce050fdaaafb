import { type Markup, html } from '../../../core/index.js';

/** The card of kit.css. `aside` stands beside the title. */
export function card(title: string, content: Markup, { classes = '', aside = html`` } = {}): Markup {
  return html`<section class="card ${classes}">
    <header>
      <h2>${title}</h2>
      <div class="aside">${aside}</div>
    </header>
    <div class="padded">${content}</div>
  </section>`;
}
