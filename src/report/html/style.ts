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
  --alarm: light-dark(#fdeff1, #351c22);
  --good: light-dark(#1a7f4b, #5fd394);
  --call: light-dark(#7384ec, #7482e8);
  --query: light-dark(#12a594, #27b8a6);
  --http: light-dark(#b25fd0, #c483dd);
  --other: light-dark(#c3c9d4, #4a5464);
  --sans: -apple-system, BlinkMacSystemFont, 'Segoe UI', Inter, Roboto, Helvetica, Arial, sans-serif;
  --mono: ui-monospace, 'SF Mono', Menlo, Consolas, 'DejaVu Sans Mono', monospace;
}
:root[data-theme='light'] { color-scheme: light; }
:root[data-theme='dark'] { color-scheme: dark; }
* { box-sizing: border-box; margin: 0; }
[hidden] { display: none !important; }
body {
  background: var(--page); color: var(--text); font-variant-numeric: tabular-nums;
  font: 14px/1.45 var(--sans);
}
:focus-visible { outline: 2px solid var(--accent); outline-offset: -2px; }
section:focus { outline: 0; }
a { color: var(--accent); text-decoration: none; }
a:hover { text-decoration: underline; }
button, input, select { font: inherit; color: inherit; accent-color: var(--accent); }
button { padding: 0; border: 0; background: none; cursor: pointer; }
code, .name, .values, .place, .aside { font: 12.5px/1.45 var(--mono); }
.dim, .hint, .place { color: var(--dim); }
.hint { font-size: 13px; }
.error { color: var(--error); }
.warning { color: var(--warning); }
.place { font-size: 11.5px; overflow-wrap: anywhere; }
.place:not(:empty) { display: inline-block; }
:is(code, .dim):has(+ .place) { margin-right: 10px; }
.time { text-align: right; white-space: nowrap; font-size: 13px; }
.empty { padding: 48px; text-align: center; color: var(--dim); }
.tool, select, input[type='search'] { padding: 4px 10px; border: 1px solid var(--line); border-radius: 6px; background: var(--card); font-size: 13px; }
.tool:disabled { opacity: 0.5; cursor: default; }
.tool[aria-pressed='true'], .hint .chip { border-color: var(--accent); background: var(--chosen); color: var(--text); }
.switch { display: flex; gap: 4px; }
.chip { display: inline-flex; align-items: baseline; gap: 6px; max-width: min(100%, 340px); white-space: nowrap; }
.chip .name { overflow: hidden; text-overflow: ellipsis; }
.tag, .kind, .code { flex: none; padding: 1px 6px; border-radius: 4px; font: 600 11px/16px var(--sans); white-space: nowrap; }
.tag { background: var(--warm); color: var(--warning); box-shadow: inset 0 0 0 1px color-mix(in srgb, currentColor 25%, transparent); }
.tag.failure { background: var(--alarm); color: var(--error); }
.kind, .code { margin-right: 6px; background: color-mix(in srgb, currentColor 12%, transparent); }
.kind { color: var(--dim); }
.kind.query { color: light-dark(#087165, #4fd6c4); }
.kind.http { color: light-dark(#8b3aa8, #d9a5ec); }
.code:not(.error, .warning) { color: var(--good); }
.meter { display: inline-block; width: 60px; height: 4px; margin-left: 10px; border-radius: 2px; vertical-align: middle; background: linear-gradient(90deg, var(--accent) var(--share), var(--line) var(--share)); }
i.running { background: var(--hot); }
i.query { background: var(--query); }
i.http { background: var(--http); }
i.other { background: var(--other); }
.legend { color: var(--dim); font-size: 12px; }
.legend i { display: inline-block; width: 9px; height: 9px; margin-right: 5px; border-radius: 2px; }
.stack { display: inline-flex; width: 180px; height: 10px; margin-left: 10px; }

.top, main { padding-inline: max(24px, calc(50% - 800px)); }
.top { display: flex; flex-wrap: wrap; align-items: center; gap: 8px 32px; padding-block: 12px; border-bottom: 1px solid var(--line); background: var(--card); }
h1 { font-size: 17px; font-weight: 600; overflow-wrap: anywhere; }
.brand { margin-right: 10px; color: var(--accent); font-weight: 700; }
.figures { display: flex; flex-wrap: wrap; gap: 4px 20px; padding: 0; list-style: none; color: var(--dim); }
.figures strong { font-size: 17px; font-weight: 600; }
.figures strong:not([class]) { color: var(--text); }
nav { display: flex; flex-wrap: wrap; align-items: center; gap: 4px 16px; margin-left: auto; }
nav a, .figures a { color: var(--dim); }
nav a:hover { color: var(--accent); }
main { padding-bottom: 48px; }
section > header { display: flex; flex-wrap: wrap; align-items: center; gap: 6px 12px; min-height: 30px; margin: 16px 0 6px; }
section > header > p { min-width: 0; max-width: 100%; margin-right: auto; }
section label { display: flex; align-items: center; gap: 6px; font-size: 13px; color: var(--dim); }
h2 { font-size: 15px; font-weight: 600; }
.card { border: 1px solid var(--line); border-radius: 10px; background: var(--card); overflow: hidden; }
.card.wide { overflow-x: auto; }

.clear { padding: 14px 16px; color: var(--dim); }
.clear strong { color: var(--text); }
#findings ol { padding: 0; list-style: none; }
#findings li { display: grid; grid-template-columns: minmax(0, 5fr) minmax(0, 6fr); gap: 8px 28px; padding: 14px 16px; }
#findings li + li { border-top: 1px solid var(--line); }
#findings h3 { display: flex; flex-wrap: wrap; align-items: baseline; gap: 2px 10px; font: inherit; }
#findings h3 .name { font-size: 13.5px; font-weight: 700; }
#findings h3 .tag { font-size: 12px; }
.story { display: flex; flex-direction: column; align-items: start; gap: 5px; overflow-wrap: anywhere; }
.story code, .headline code { font-weight: 600; }
.summary { font-size: 14.5px; }
.action { font-size: 13px; font-weight: 600; }
.action::after { content: ' →' / ''; }
.source { align-self: start; border: 1px solid var(--line); border-radius: 8px; background: var(--page); overflow: hidden; overflow-wrap: anywhere; }
p.source, .source summary { padding: 5px 10px; }
.source summary { cursor: pointer; }
.source summary::marker { color: var(--dim); }
.source pre { display: grid; padding: 4px 0; border-top: 1px solid var(--line); font: 12px/1.5 var(--mono); white-space: pre-wrap; }
.source pre > * { position: relative; padding: 0 10px 0 calc(6.5ch + var(--hang)); text-indent: calc(-1 * var(--hang)); }
.source .gap { border-top: 1px dashed color-mix(in srgb, var(--dim) 45%, transparent); }
.source pre > ::before { content: attr(data-line); position: absolute; left: 0; width: 5ch; text-indent: 0; text-align: right; color: var(--dim); }
.source mark { background: var(--warm); color: inherit; box-shadow: inset 3px 0 var(--hot); }

.split { display: grid; grid-template-columns: 340px minmax(0, 1fr); grid-template-rows: clamp(520px, 100vh - 80px, 760px); }
.picker { display: flex; flex-direction: column; border-right: 1px solid var(--line); }
.finder { display: flex; gap: 6px; padding: 10px 10px 2px; }
.finder input { flex: 1; min-width: 0; }
.finder select { width: 82px; padding-inline: 4px; }
.tabs { display: flex; border-bottom: 1px solid var(--line); font-size: 13px; }
.tabs button { flex: auto; padding: 8px 2px; color: var(--dim); }
.tabs [aria-pressed='true'] { color: var(--text); box-shadow: inset 0 -2px var(--accent); }
.count { font-weight: 600; }
.count.failed { color: var(--error); }
.count.unfinished { color: var(--warning); }
.options { flex: 1 1 0; overflow-y: auto; scrollbar-width: thin; overflow-anchor: none; }
.options > div { position: relative; }
[role='option'] { position: absolute; inset-inline: 0; height: 50px; display: grid; grid-template-columns: minmax(0, 1fr) auto; gap: 0 10px; align-items: center; padding: 6px 12px; border-bottom: 1px solid var(--line); font-size: 12px; cursor: pointer; }
[role='option'] > * { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
[role='option'] .time { font-weight: 600; }
.clock { text-align: right; }
[role='option']:hover, .rows .row:hover, .list tbody tr:hover { background: var(--hover); }
[role='option'][aria-selected='true'], .rows .row[aria-selected='true'] { background: var(--chosen); }
.options:focus-visible { outline: 0; }
.options:focus-visible [aria-selected='true'] { outline: 2px solid var(--accent); outline-offset: -2px; }

.request { display: flex; flex-direction: column; overflow-y: auto; }
.request > header { display: flex; flex-wrap: wrap; align-items: baseline; gap: 0 14px; padding: 12px 16px 8px; font-size: 13px; overflow-wrap: anywhere; }
.request h3 { font: 600 15px/1.45 var(--mono); }
.request h3 .code { font-size: 12px; vertical-align: 1px; }
.headline { margin: 0 16px 8px; padding: 8px 12px; border-left: 3px solid var(--hot); border-radius: 0 6px 6px 0; background: var(--warm); overflow-wrap: anywhere; white-space: pre-wrap; }
.headline.failure { border-color: var(--error); background: var(--alarm); }
.chart { position: relative; flex: 0 1 auto; min-height: 86px; overflow-y: auto; scrollbar-width: thin; scroll-padding-top: 28px; padding-bottom: 6px; }
.row { display: grid; grid-template-columns: minmax(0, 48%) repeat(var(--times), 68px) minmax(120px, 1fr); align-items: center; height: 26px; padding: 0 16px 0 10px; cursor: default; }
.axis { position: sticky; top: 0; z-index: 1; border-bottom: 1px solid var(--line); background: var(--card); color: var(--dim); }
.axis * { font-size: 11.5px; }
.axis .lane span { position: absolute; bottom: 0; padding: 0 0 4px 4px; border-left: 1px solid var(--line); white-space: nowrap; }
.label { display: flex; align-items: center; padding-left: calc(var(--depth) * var(--indent, 12px)); overflow: hidden; white-space: nowrap; }
.label .code { margin: 0 0 0 8px; }
.label .remark { margin-left: 8px; font-size: 11.5px; }
.label .name { flex: 0 1 auto; min-width: 6ch; overflow: hidden; text-overflow: ellipsis; }
.aside { flex: 1 1 0; min-width: 0; margin-left: 8px; overflow: hidden; text-overflow: ellipsis; font-size: 11.5px; }
.aside.args { margin-left: 1px; }
.aside.error, .aside.warning { min-width: 2ch; }
.twist { flex: none; width: 16px; color: var(--dim); cursor: pointer; }
[aria-expanded='true'] .twist::before { content: '▾'; }
[aria-expanded='false'] .twist::before { content: '▸'; }
.badge { margin-left: 8px; padding: 0 6px; border-radius: 9px; background: var(--line); font-size: 11.5px; font-weight: 700; }
.lane { position: relative; height: 100%; margin-left: 18px; overflow: hidden; --bar: var(--call); }
.lane.request-bar { --bar: var(--other); }
.lane.query-bar { --bar: var(--query); }
.lane.http-bar { --bar: var(--http); }
.lane i { position: absolute; top: 6px; height: 14px; min-width: 3px; border-radius: 2px; background: var(--bar); box-shadow: inset -1px 0 var(--card); }
.lane i:only-child, .lane i:nth-last-child(n + 150), .lane i:nth-child(n + 150) { box-shadow: none; }
.lane .failed { background: var(--error); }
.lane .open { background: repeating-linear-gradient(135deg, var(--bar) 0 4px, transparent 4px 7px); }
.rows .row.cause { background: var(--warm); }
.cause[aria-selected='true'] { box-shadow: inset 3px 0 var(--hot); }
.cause .lane { --bar: var(--hot); }
.cause .name, .cause .time:not(.dim) { font-weight: 700; }
.cause .badge { background: var(--hot); color: #231400; }
.has-failed .rows .row.cause { background: var(--alarm); --hot: var(--error); }
.has-failed .cause .badge { color: var(--card); }
.below { flex: 1 0 190px; display: flex; min-height: 0; border-top: 1px solid var(--line); }
.below > * { min-width: 0; padding: 10px 16px; overflow-y: auto; overflow-wrap: anywhere; scrollbar-width: thin; }
.details { flex: 5 1 0; }
.details code { font-weight: 600; }
.details table { margin-top: 4px; }
.details :is(th, td) { padding: 1px 16px 1px 0; font-size: 12px; vertical-align: top; }
.details :is(th, td):last-child { width: 100%; padding-right: 0; text-align: left; white-space: pre-wrap; }
.hotspots { flex: 3 1 0; border-left: 1px solid var(--line); font-size: 12px; }
.hotspots .place { display: block; }
.hotspots ol { padding: 0; }
.hotspots li { display: grid; grid-template-columns: 104px minmax(0, 1fr); align-items: baseline; gap: 10px; margin-top: 5px; }
.hotspots .meter { width: 36px; margin-left: 8px; }
.note:not(:empty) { padding: 0 16px 8px; }

.matches { display: flex; flex-wrap: wrap; align-items: baseline; gap: 6px; padding: 10px 12px 0; }
.frames { max-height: 70vh; padding: 12px 12px 10px; overflow-y: auto; scrollbar-width: thin; }
.flame { position: relative; }
.flame button { position: absolute; height: 23px; overflow: hidden; border-radius: 3px; box-shadow: inset -1px 0 var(--card); background: light-dark(oklch(0.87 0.07 var(--hue)), oklch(0.42 0.075 var(--hue))); text-align: left; container-type: inline-size; }
.flame span { display: block; padding: 0 6px; overflow: hidden; font: 12px/23px var(--mono); text-overflow: ellipsis; white-space: nowrap; }
@container (width < 36px) { .flame span { opacity: 0; } }
.flame small { margin-left: 8px; opacity: 0.7; font-size: 11px; }
.flame button:hover { filter: brightness(1.07); }
.flame .query-bar { background: color-mix(in srgb, var(--query) 45%, var(--card)); }
.flame .http-bar { background: color-mix(in srgb, var(--http) 45%, var(--card)); }
.flame .all, .flame .faded { background: var(--line); }
.flame .faded { color: var(--dim); }
.flame .match { z-index: 1; min-width: 4px; box-shadow: none; background: var(--hot); color: #231400; }
.status { display: flex; flex-wrap: wrap; align-items: baseline; gap: 0 14px; padding: 7px 14px; border-top: 1px solid var(--line); font-size: 13px; overflow-wrap: anywhere; }
.status .place { margin: 0; }

table { width: 100%; border-collapse: collapse; }
th, td { text-align: right; white-space: nowrap; font-weight: 400; }
thead th { color: var(--dim); }
.list :is(th, td) { padding: 6px 14px; font-size: 13px; }
.list tbody > tr { border-top: 1px solid var(--line); }
.list th:first-child { width: 100%; text-align: left; white-space: normal; overflow-wrap: anywhere; }
.list tbody th > * { margin-right: 8px; vertical-align: top; }
.list tbody th > :is(.tag, .warning) { display: inline-block; white-space: nowrap; }
.list [aria-sort] { color: var(--text); font-weight: 600; }
.clamped { display: -webkit-inline-box; -webkit-box-orient: vertical; -webkit-line-clamp: 2; overflow: hidden; }
[aria-sort='descending'] button::after { content: ' ↓' / ''; }
[aria-sort='ascending'] button::after { content: ' ↑' / ''; }
.more:not(:empty) { padding: 10px; border-top: 1px solid var(--line); text-align: center; color: var(--dim); }
#notes ul { padding-left: 18px; font-size: 13px; overflow-wrap: anywhere; }

@media (width < 1000px) {
  #findings li, .split { grid-template-columns: minmax(0, 1fr); grid-template-rows: none; }
  .picker { height: 290px; border-right: 0; border-bottom: 1px solid var(--line); }
  .request { min-height: 420px; }
  .chart { max-height: 60vh; }
  .below { flex: none; flex-direction: column; }
  .below > * { flex: none; max-height: 320px; }
  .hotspots { border-left: 0; border-top: 1px solid var(--line); }
  .stack { width: 80px; }
}
@media (width < 700px) {
  .top, main { padding-inline: 10px; }
  nav { margin-left: 0; gap: 4px 12px; font-size: 13px; }
  nav .tool { position: absolute; top: 12px; right: 10px; }
  h1 { padding-right: 44px; }
  .minor, .list .meter { display: none; }
  .list :is(th, td) { padding-inline: 7px; }
  .row { grid-template-columns: minmax(0, 1fr) 64px; grid-template-rows: 22px 12px; height: 36px; padding-inline: 8px; --indent: 5px; }
  .lane { grid-column: 1 / -1; margin: 0; }
  .lane i { top: 0; height: 8px; }
  .axis { grid-template-rows: 18px 18px; }
  .axis .lane span { padding-bottom: 0; }
  .headline { margin-inline: 8px; }
  .details :is(th, td) { padding-right: 8px; }
}
`;
