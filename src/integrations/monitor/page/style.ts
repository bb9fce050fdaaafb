import { Markup } from '../../../core/index.js';

export const STYLE = new Markup(`
:root { color-scheme: light dark; --page: #f5f6f8; --card: #fff; --ink: #1b2230; --soft: #5b6577; --line: #dfe3ea;
  --passed: #17804a; --failed: #c8312b; --waiting: #946200; --median: #2560d4; --p95: #a258c9; }
@media (prefers-color-scheme: dark) {
  :root { --page: #10141b; --card: #191f29; --ink: #e7ebf2; --soft: #9aa5b8; --line: #2d3646;
    --passed: #3dba7a; --failed: #ff7b72; --waiting: #e3b341; --median: #6ea8ff; --p95: #cf9bf0; }
}
* { box-sizing: border-box; }
body { max-width: 60rem; margin: 0 auto; padding: 1.5rem 1rem; background: var(--page); color: var(--ink);
  font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
h1, h2, h3, p, ul, dl, dd { margin: 0; padding: 0; }
h1 { font-size: 1.5rem; line-height: 1.25; } h2, h3 { font-size: 1rem; }
a { color: inherit; } code { font: 0.85rem ui-monospace, monospace; }
main { display: grid; grid-template-columns: minmax(0, 1fr); gap: 1rem; margin: 1rem 0; }
section { padding: 1rem; background: var(--card); border: 1px solid var(--line); border-radius: 0.6rem; }
.soft, dt, footer { color: var(--soft); font-size: 0.85rem; }
.passed { --tint: var(--passed); } .failed { --tint: var(--failed); } .waiting { --tint: var(--waiting); }
.median { --tint: var(--median); } .p95 { --tint: var(--p95); }
.verdict { border-left: 0.4rem solid var(--tint); } .verdict h2 { color: var(--tint); font-size: 1.25rem; }
.notice { color: var(--waiting); }
.row { display: flex; flex-wrap: wrap; justify-content: space-between; align-items: baseline; gap: 0 1rem; }
dl { display: grid; grid-template-columns: repeat(3, 1fr); gap: 0.5rem; margin: 0.5rem 0 0.75rem; }
dd { font-size: clamp(1.1rem, 5vw, 1.6rem); font-weight: 600; line-height: 1.2; }
.strip { display: flex; gap: min(3px, 0.3vw); height: 2rem; margin-bottom: 0.25rem; }
.strip span { flex: 1; border-radius: 2px; background: var(--tint, var(--line)); }
.strip .passed, .strip .empty { margin-top: 0.6rem; }
.key::before { content: ''; display: inline-block; width: 0.9em; height: 3px; margin: 0 0.35em 0.25em 0; background: var(--tint); }
.key { margin-right: 0.75em; white-space: nowrap; } .key.failed::before { height: 0.9em; margin-bottom: -0.1em; opacity: 0.3; }
.chart { display: grid; grid-template-columns: auto minmax(0, 1fr); gap: 0.25rem 0.5rem; margin-top: 1.25rem; }
.scale { display: flex; flex-direction: column; justify-content: space-between; text-align: right; line-height: 0; white-space: nowrap; }
.chart .row { grid-column: 2; }
svg { width: 100%; height: 11rem; overflow: visible; }
svg path { fill: none; stroke: var(--tint, var(--line)); stroke-linecap: round; stroke-linejoin: round; vector-effect: non-scaling-stroke; }
svg .median, svg .p95 { stroke-width: 2; } svg .dot { stroke-width: 7; } svg rect { fill: var(--failed); opacity: 0.16; }
article { margin-top: 0.75rem; padding-top: 0.75rem; border-top: 1px solid var(--line); }
li { margin-top: 0.5rem; padding-left: 0.75rem; border-left: 2px solid var(--failed); list-style: none; }
li code { color: var(--soft); } li .reason { color: var(--ink); }
`);
