// A diagnosis for a terminal: the findings, and then the routes.
import { isAbsolute, relative } from 'node:path';
import type { Diagnosis, Finding, Route, SourceLine } from '../analysis/diagnosis.js';
import { printable } from '../system/messages.js';
import { counted, formatCount, formatDuration, formatShare } from '../system/units.js';
import { alignColumns } from './columns.js';
import { paintName, type Palette } from './palette.js';

const MAX_FINDINGS = 10;
const MAX_ROUTES = 10;
const INDENT = '   ';

export interface DiagnosisStyle {
  readonly palette: Palette;
  /** Sentences are wrapped to this many columns. */
  readonly width?: number | undefined;
  /** Files below this folder are named relative to it. */
  readonly cwd?: string | undefined;
}

function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of printable(text).split(/ (?!(?:µs|ms|s)\b)/)) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < width) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines;
}

function placeOf({ file, line }: Finding, cwd: string): string {
  if (file === null) return '';
  const near = relative(cwd, file);
  return printable(`${near.startsWith('..') || isAbsolute(near) ? file : near}${line === null ? '' : `:${line}`}`);
}

function formatSource(source: readonly SourceLine[], { dim, yellow }: Palette): string[] {
  const width = `${source.at(-1)?.line}`.length;
  const margin = Math.min(...source.map(({ text }) => (text.trim() === '' ? Infinity : text.search(/\S/))));
  return source.flatMap(({ line, text, marked }, index) => {
    const shown = `${`${line}`.padStart(width)} │ ${printable(text.slice(margin))}`.trimEnd();
    const gap = index > 0 && source[index - 1]!.line < line - 1 ? [dim(`  ${' '.repeat(width)} ┆`)] : [];
    return [...gap, marked ? `${yellow('▶')} ${shown}` : dim(`  ${shown}`)];
  });
}

function formatFinding(finding: Finding, rank: number, style: DiagnosisStyle): string {
  const { palette, width = 100, cwd = process.cwd() } = style;
  const { dim, bold, green, red, yellow } = palette;
  const { kind, request, time, share, source } = finding;
  const isFailure = kind === 'error' || kind === 'hung';
  const cost = isFailure
    ? ''
    : `${formatDuration(time)} in all${share > 0 ? `, ${formatShare(share, 1)} of its time` : ''}`;
  const title = [bold((isFailure ? red : yellow)(kind)), bold(printable(request ?? '')), dim(cost)];
  const place = [paintName(finding.function ?? '', palette, bold), placeOf(finding, cwd)].filter(Boolean);
  const columns = Math.max(width - INDENT.length, 40);
  const body = [
    ...(place.length > 0 ? [place.join('  ')] : []),
    ...wrap(finding.summary, columns),
    ...(source.length > 0 ? ['', ...formatSource(source, palette), ''] : []),
    ...wrap(finding.advice, columns).map(green),
  ];
  const lines = [`${rank}. ${title.filter(Boolean).join('  ')}`, ...body.map((line) => line && INDENT + line)];
  return `${lines.join('\n')}\n`;
}

function formatRoutes(routes: readonly Route[], noun: string, { dim, red, yellow }: Palette): string {
  const shown = routes.slice(0, MAX_ROUTES);
  const [headings, ...rows] = alignColumns([
    ['count', 'errors', 'p50', 'p95', 'max', 'queries'],
    ...shown.map(({ count, errors, unfinished, p50, p95, max, queries }) => [
      formatCount(count),
      formatCount(errors),
      ...[p50, p95, max].map((time) => (count > unfinished ? formatDuration(time) : '-')),
      formatCount(Math.round(queries)),
    ]),
  ]);
  const lines = shown.map(({ name, errors, unfinished, waitsIn }, index) => {
    const cells = rows[index]!.with(1, (errors > 0 ? red : dim)(rows[index]![1]!));
    const open = unfinished > 0 ? yellow(`  (${formatCount(unfinished)} unfinished)`) : '';
    const wait = waitsIn === null ? '' : dim(`  mostly waits in ${printable(waitsIn)}`);
    return `${cells.join('  ')}  ${printable(name)}${open}${wait}`;
  });
  const rest =
    routes.length > shown.length ? [dim(`… and ${counted(routes.length - shown.length, `more ${noun}`)}`)] : [];
  return `${[dim(`${headings!.join('  ')}  ${noun}`), ...lines, ...rest].join('\n')}\n`;
}

function headline({ requests, findings }: Diagnosis): string {
  const count = requests.reduce((sum, route) => sum + route.count, 0);
  const scope = count > 0 ? ` in ${counted(count, 'request')}` : '';
  return `${findings.length === 0 ? 'No findings' : counted(findings.length, 'finding')}${scope}.`;
}

/** The muted functions are left to the caller, which names them with the recording's other notes. */
export function formatDiagnosis(diagnosis: Diagnosis, style: DiagnosisStyle): string {
  const { requests, roots, findings } = diagnosis;
  const { palette } = style;
  const rest = findings.length - MAX_FINDINGS;
  return [
    `${palette.bold(headline(diagnosis))}\n`,
    ...findings.slice(0, MAX_FINDINGS).map((finding, index) => formatFinding(finding, index + 1, style)),
    ...(rest > 0 ? [`${palette.dim(`… and ${counted(rest, 'smaller finding')}, which --json lists`)}\n`] : []),
    ...(requests.length > 0 ? [formatRoutes(requests, 'route', palette)] : []),
    ...(roots.length > 0 ? [formatRoutes(roots, 'root call', palette)] : []),
  ].join('\n');
}
