// Edits a bundle. Each of its sources is a file of its own to the weaver, with its own number, table and sites.
import type * as Oxc from 'oxc-parser';
import type { Bundle, Original } from '../source/bundles/bundle.js';
import { bundledModuleOf } from '../source/bundles/bundled-module.js';
import { readBundle } from '../source/bundles/read-bundle.js';
import { type MappedSource, sourceOffsetOf, startingIn } from '../source/bundles/ties.js';
import type { Written } from '../source/bundles/written.js';
import { destinationOf, memberOf, valueOf } from '../source/functions/holders.js';
import { EMPTY_TABLE } from '../source/functions/table.js';
import { chainOf } from '../source/syntax.js';
import { type Context, createContext, quote } from './context.js';
import { Layer } from './insertions.js';
import { type Demands, editFunctions, finishEdit, type Instrumentation } from './instrument.js';
import { addStart } from './loading-sites.js';
import type { Instrumented } from './sites.js';

/** A source that is to be edited. */
export interface Wanted {
  readonly id: number;
  readonly written: Written;
  readonly demands: Demands;
}

export interface BundleInstrumentation extends Instrumentation {
  readonly originals: ReadonlyMap<Original, Instrumented>;
}

/** Throws with the cause if the bundle cannot be edited. */
export function instrumentBundle(
  bundle: Bundle,
  id: number,
  wanted: ReadonlyMap<Original, Wanted>,
): BundleInstrumentation {
  const { file, text } = bundle;
  const read = readBundle(bundle, new Map(Array.from(wanted, ([original, { written }]) => [original, written])));
  const { parsed, syntax } = read;
  const loadTime = { definitions: new Map(), handlers: [], classes: new Map(), values: [], fills: [], statements: [] };
  const whole = createContext(
    text,
    { table: EMPTY_TABLE, rowSyntax: [], parsed, program: parsed.program, syntax, loadTime, classNames: new Map() },
    id,
  );
  if (whole.program.body.length > 0) addStart(whole);

  const originals = new Map<Original, Instrumented>();
  // A minifier joins the statements of several sources into one, which must be edited once.
  const taken = new Set<Oxc.Node>();
  for (const [original, source] of read.sources) {
    const { id: own, written, demands } = wanted.get(original)!;
    const module = bundledModuleOf(read, source);
    const { statements } = module.loadTime;
    const ownTime = { ...module.loadTime, statements: statements.filter((one) => !taken.has(one)) };
    for (const statement of statements) taken.add(statement);
    const context = {
      ...createContext(text, { ...module, loadTime: ownTime }, own),
      edit: whole.edit,
      bodies: whole.bodies,
    };
    const { ready } = editFunctions(context, demands);
    if (statements.length > 0) addEnds(context, module.block!, statements.at(-1)!, written);
    else addEndAtOnce(context, whole.program);
    const { table } = context;
    const sites = context.sites.map((site) => ('at' in site ? { ...site, at: sourceOffsetIn(source, site.at) } : site));
    originals.set(original, { id: own, table, isLive: demands.isLive, sites, ready, insertions: new Uint32Array() });
  }

  const files = new Map(Array.from(read.sources, ([original, source]) => [source, original.file]));
  const bundled = Array.from(read.ties, ([{ start, end }, { source, written }]) => ({
    start,
    end,
    file: files.get(source)!,
    written: { start: written.start, end: written.end },
  }));
  const { code, insertions } = finishEdit(file, whole);
  const table = { ...EMPTY_TABLE, bundled };
  return {
    instrumented: { id, table, isLive: false, sites: whole.sites, ready: new Uint8Array(), insertions },
    code,
    originals,
  };
}

/** A statement that a minifier has joined may hold the code of another source too. */
function sourceOffsetIn(source: MappedSource, offset: number): number {
  return startingIn([{ start: offset }], source.stretches).length > 0 ? sourceOffsetOf(source, offset) : -1;
}

/** The first site stands at the top of the block, since that is where function declarations are handed over. */
function addEnds(context: Context, block: Oxc.Program | Oxc.BlockStatement, last: Oxc.Node, written: Written): void {
  const { edit, bodies, call, loadTime } = context;
  const isLate = loadTime.values.some((value) => value.isLate);
  edit.wrap(bodies.ofBlock(block), `;${call({ kind: 'start', isLate })});`, '', Layer.Braces);
  const end = call({ kind: 'end', exported: undefined });
  edit.wrap(last, '', `;${end},()=>(${exportsText(context, written)}));`, Layer.Statement);
}

/** The bundler has done away with the exports. Those that `bean()` and `inject` ask for are put together again. */
function exportsText({ loadTime, syntax }: Context, { exported }: Written): string {
  const properties = exported ? ['__esModule:true'] : [];
  for (const { node, path, isExported } of loadTime.values) {
    const value = valueOf(syntax.positionOf(node));
    const destination = memberOf(value) ? undefined : destinationOf(value);
    const [root, ...keys] = (destination && chainOf(destination)) ?? [];
    if (root === undefined || path.length > 1) continue;
    const access = root + keys.map((key) => `[${quote(key)}]`).join('');
    if (path.length === 0 && (isExported || keys.length === 0)) return access;
    const names =
      exported?.flatMap(([name, variable]) => (variable === path[0] ? name : [])) ?? (isExported ? path : []);
    for (const name of names) properties.push(`[${quote(name)}]:${access}`);
  }
  return `{${properties.join()}}`;
}

/** A source whose top level cannot be found counts as loaded with its bundle, so that what it has lost is said. */
function addEndAtOnce({ edit, bodies, call }: Context, program: Oxc.Program): void {
  if (program.body.length === 0) return;
  edit.wrap(bodies.ofBlock(program), `;${call({ kind: 'end', exported: [] })},()=>({}));`, '', Layer.Statement);
}
