export const STYLE = `
:root {
  color-scheme: light dark;
  --page: light-dark(#f5f6f8, #0e1116);
  --card: light-dark(#fff, #161b22);
  --line: light-dark(#e2e5ea, #2a313c);
  --text: light-dark(#1b2230, #e4e8ef);
  --dim: light-dark(#626c7d, #939eaf);
  --accent: light-dark(#4152d6, #8f9dff);
  --chosen: light-dark(#eef0fe, #212844);
  --hover: light-dark(#f5f6f9, #1c222b);
  --error: light-dark(#c7263a, #ff8591);
  --warning: light-dark(#985600, #f5b656);
  --hot: light-dark(#f08c1a, #f0a03c);
  --warm: light-dark(#fff5e5, #2e2415);
  --mono: ui-monospace, 'SF Mono', Menlo, Consolas, 'DejaVu Sans Mono', monospace;
}
:root[data-theme='light'] { color-scheme: light; }
:root[data-theme='dark'] { color-scheme: dark; }
* { box-sizing: border-box; margin: 0; }
[hidden] { display: none !important; }
body {
  background: var(--page); color: var(--text); font-variant-numeric: tabular-nums;
  font: 14px/1.45 -apple-system, BlinkMacSystemFont, 'Segoe UI', Inter, Roboto, Helvetica, Arial, sans-serif;
}
:focus-visible { outline: 2px solid var(--accent); outline-offset: -2px; }
button, input { font: inherit; color: inherit; accent-color: var(--accent); }
button { padding: 0; border: 0; background: none; cursor: pointer; }
code, .name, .values, .place, .aside { font: 12.5px/1.45 var(--mono); }
.dim, .hint, .place { color: var(--dim); }
.hint { font-size: 13px; }
.error { color: var(--error); }
.warning { color: var(--warning); }
.place { margin-left: 12px; font-size: 11.5px; }
.time { text-align: right; white-space: nowrap; font-size: 13px; }
.empty { padding: 48px; text-align: center; color: var(--dim); }
.tool, input[type='search'] { padding: 4px 10px; border: 1px solid var(--line); border-radius: 6px; background: var(--card); font-size: 13px; }
.tool:disabled { opacity: 0.5; cursor: default; }

.top, main { padding-inline: max(24px, calc(50% - 800px)); }
.top { display: flex; flex-wrap: wrap; align-items: center; gap: 8px 40px; padding-block: 12px; border-bottom: 1px solid var(--line); background: var(--card); }
h1 { font-size: 17px; font-weight: 600; overflow-wrap: anywhere; }
.brand { margin-right: 10px; color: var(--accent); font-weight: 700; }
.figures { display: flex; flex-wrap: wrap; gap: 4px 26px; padding: 0; list-style: none; color: var(--dim); }
.figures strong { font-size: 19px; font-weight: 600; }
.figures strong:not([class]) { color: var(--text); }
nav { display: flex; align-items: center; gap: 18px; margin-left: auto; }
nav a { color: var(--dim); text-decoration: none; }
nav a:hover { color: var(--accent); }
main { padding-bottom: 48px; }
section > header { display: flex; flex-wrap: wrap; align-items: center; gap: 6px 12px; min-height: 30px; margin: 16px 0 6px; }
section > header > p { margin-right: auto; }
section label { display: flex; align-items: center; gap: 6px; font-size: 13px; color: var(--dim); }
h2 { font-size: 15px; font-weight: 600; }
.card { border: 1px solid var(--line); border-radius: 10px; background: var(--card); overflow: hidden; }
.card.wide { overflow-x: auto; }

.split { display: grid; grid-template-columns: 300px minmax(0, 1fr); min-height: 340px; }
.picker { display: flex; flex-direction: column; border-right: 1px solid var(--line); }
.tabs { display: flex; border-bottom: 1px solid var(--line); }
.tabs button { flex: 1; padding: 9px; color: var(--dim); }
.tabs [aria-pressed='true'] { color: var(--text); font-weight: 600; box-shadow: inset 0 -2px var(--accent); }
.count { margin-left: 2px; font-weight: 600; }
.options { flex: 1 1 0; overflow-y: auto; scrollbar-width: thin; }
[role='option'] { display: grid; grid-template-columns: minmax(0, 1fr) auto; gap: 0 10px; align-items: center; padding: 7px 14px; border-bottom: 1px solid var(--line); font-size: 12px; cursor: pointer; }
[role='option'] > * { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
[role='option'] .time { font-weight: 600; }
[role='option']::after, .meter { content: ''; width: 60px; height: 4px; border-radius: 2px; background: linear-gradient(90deg, var(--accent) var(--share), var(--line) var(--share)); }
[role='option']:hover, .rows .row:hover, #methods tbody tr:hover { background: var(--hover); }
[role='option'][aria-selected='true'], .rows .row[aria-selected='true'] { background: var(--chosen); }

.waterfall { display: flex; flex-direction: column; }
.waterfall > header { display: flex; flex-wrap: wrap; align-items: baseline; gap: 0 14px; padding: 12px 16px 8px; font-size: 13px; }
h3 { font: 600 15px var(--mono); overflow-wrap: anywhere; }
.finding { margin: 0 16px 8px; padding: 8px 12px; border-left: 3px solid var(--hot); border-radius: 0 6px 6px 0; background: var(--warm); overflow-wrap: anywhere; }
.failure { border-color: var(--error); background: light-dark(#fdeff1, #351c22); }
.finding code { font-weight: 600; }
.chart { flex: 1 1 auto; max-height: 55vh; overflow: auto; scrollbar-width: thin; scroll-padding-top: 28px; padding-bottom: 6px; }
.row { display: grid; grid-template-columns: minmax(240px, 40%) 68px 68px minmax(160px, 1fr); align-items: center; height: 26px; padding: 0 16px; cursor: default; }
.axis { position: sticky; top: 0; z-index: 1; border-bottom: 1px solid var(--line); background: var(--card); color: var(--dim); }
.axis * { font-size: 11.5px; }
.axis .lane span { position: absolute; bottom: 0; padding: 0 0 4px 4px; border-left: 1px solid var(--line); white-space: nowrap; }
.label { display: flex; align-items: center; padding-left: calc(var(--depth) * 14px); overflow: hidden; white-space: nowrap; }
.label .name { flex: 0 1 auto; overflow: hidden; text-overflow: ellipsis; }
.aside { flex: 1 1 0; min-width: 0; margin-left: 8px; overflow: hidden; text-overflow: ellipsis; font-size: 11.5px; }
.aside.args { margin-left: 1px; }
.aside.error, .aside.warning { min-width: 2ch; }
.twist { flex: none; width: 16px; color: var(--dim); cursor: pointer; }
[aria-expanded='true'] .twist::before { content: '▾'; }
[aria-expanded='false'] .twist::before { content: '▸'; }
.badge { margin-left: 8px; padding: 0 6px; border-radius: 9px; background: var(--line); font-size: 11.5px; font-weight: 700; }
.lane { position: relative; height: 100%; margin-left: 18px; --bar: light-dark(oklch(0.68 0.12 var(--hue)), oklch(0.66 0.11 var(--hue))); }
.lane i { position: absolute; top: 6px; height: 14px; min-width: 3px; border-radius: 2px; background: var(--bar); box-shadow: inset -1px 0 var(--card); }
.lane i:only-child, .lane i:nth-last-child(n + 150), .lane i:nth-child(n + 150) { box-shadow: none; }
.lane .failed { background: var(--error); }
.lane .open { background: repeating-linear-gradient(135deg, var(--bar) 0 4px, transparent 4px 7px); }
.rows .row.cause { background: var(--warm); }
.cause[aria-selected='true'] { box-shadow: inset 3px 0 var(--hot); }
.cause .lane { --bar: var(--hot); }
.cause .name, .cause .time:not(.dim) { font-weight: 700; }
.cause .badge { background: var(--hot); color: #231400; }
.details { padding: 8px 16px; border-top: 1px solid var(--line); overflow-wrap: anywhere; }
.details code { font-weight: 600; }
.details .scroll { max-height: 116px; margin-top: 4px; overflow: auto; scrollbar-width: thin; }
.details th { position: sticky; top: 0; background: var(--card); font-size: 11.5px; }
.details :is(th, td) { padding: 1px 18px 1px 0; font-size: 12px; vertical-align: top; }
.details :is(th, td):last-child { width: 100%; text-align: left; white-space: normal; }
.note { padding: 0 16px 8px; }

.frames { max-height: 70vh; padding: 12px 12px 10px; overflow-y: auto; scrollbar-width: thin; }
.flame { position: relative; }
.flame button { position: absolute; height: 23px; overflow: hidden; border-radius: 3px; box-shadow: inset -1px 0 var(--card); background: light-dark(oklch(0.87 0.07 var(--hue)), oklch(0.42 0.075 var(--hue))); text-align: left; container-type: inline-size; }
.flame span { display: block; padding: 0 6px; overflow: hidden; font: 12px/23px var(--mono); text-overflow: ellipsis; white-space: nowrap; }
@container (width < 36px) { .flame span { opacity: 0; } }
.flame small { margin-left: 8px; opacity: 0.7; font-size: 11px; }
.flame button:hover { filter: brightness(1.07); }
.flame .all, .flame .faded { background: var(--line); }
.flame .faded { color: var(--dim); }
.flame .match { background: var(--hot); color: #231400; }
.status { display: flex; align-items: baseline; gap: 14px; padding: 7px 14px; overflow: hidden; border-top: 1px solid var(--line); font-size: 13px; white-space: nowrap; }

table { width: 100%; border-collapse: collapse; }
th, td { text-align: right; white-space: nowrap; font-weight: 400; }
thead th { color: var(--dim); }
#methods :is(th, td) { padding: 6px 14px; font-size: 13px; }
#methods tbody > tr { border-top: 1px solid var(--line); }
#methods th:first-child { width: 100%; min-width: 280px; text-align: left; white-space: normal; overflow-wrap: anywhere; }
#methods .place { display: inline-block; }
#methods [aria-sort] { color: var(--text); font-weight: 600; }
[aria-sort='descending'] button::after { content: ' ↓' / ''; }
[aria-sort='ascending'] button::after { content: ' ↑' / ''; }
.meter { display: inline-block; margin-left: 10px; vertical-align: middle; }
.more:not(:empty) { padding: 10px; border-top: 1px solid var(--line); text-align: center; color: var(--dim); }
#notes ul { padding-left: 18px; font-size: 13px; overflow-wrap: anywhere; }

@media (width < 900px) {
  .split { grid-template-columns: minmax(0, 1fr); }
  .picker { height: 220px; border-right: 0; border-bottom: 1px solid var(--line); }
}
`;
