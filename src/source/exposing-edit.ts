// Makes a file hand its functions to the weaver as it creates them. Every line keeps its number.
import type { Edit } from './edits.js';
import {
  DEFAULT_VARIABLE,
  type FieldSite,
  type Member,
  type Site,
  type Survey,
  type ValueSite,
} from './survey/survey.js';

/** The function that edited code calls. It is a global variable, but no property of `globalThis`. */
export const HAND_OVER = '$heddle';

export interface Wishes {
  /** Whether a pointcut may select this function. Those that cost something on each call or instance must be. */
  wants(member: Member): boolean;
  /** Whether pointcuts may change later, so that variables must stay replaceable. */
  readonly isLive: boolean;
}

/** At one offset: first the ends of expressions, then statements, then the starts of expressions. */
const enum Rank {
  Close,
  Semicolon,
  Statement,
  Open,
}

interface RankedEdit extends Edit {
  readonly rank: Rank;
  /** Among expressions, the longer opens first and closes last. */
  readonly nesting?: number;
  readonly isShared?: boolean;
}

export function exposingEdits(survey: Survey, fileId: number, wishes: Wishes): Edit[] {
  const edits = survey.sites.flatMap((site, index) =>
    isNeeded(site, survey, wishes) ? editsAt(site, `${HAND_OVER}(${fileId},${index}`) : [],
  );
  // Several sites may ask for the same keyword or semicolon.
  const distinct = new Map(edits.map((edit, index) => [edit.isShared ? `${edit.at}${edit.text}` : index, edit]));
  return [...distinct.values()]
    .sort((a, b) => a.at - b.at || a.rank - b.rank || (a.nesting ?? 0) - (b.nesting ?? 0))
    .map(({ at, removed, text }) => ({ at, removed, text }));
}

function isNeeded(site: Site, { definitions }: Survey, wishes: Wishes): boolean {
  if (site.kind === 'variable') return wishes.isLive;
  if (site.kind === 'class' || site.constructs !== undefined || ('keyVariable' in site && site.keyVariable))
    return true;
  const isCostly =
    ['field', 'private', 'inline', 'argument'].includes(site.kind) || (site.repeats && site.definitions.length > 0);
  return !isCostly || site.definitions.some((index) => wishes.wants(definitions[index]!));
}

function editsAt(site: Site, call: string): RankedEdit[] {
  const insert = (at: number, text: string, rank: Rank = Rank.Statement): RankedEdit => ({
    at,
    removed: 0,
    text,
    rank,
  });
  const access = (variable: string): string => `${call},()=>${variable},${HAND_OVER}=>${variable}=${HAND_OVER});`;
  switch (site.kind) {
    case 'value':
    case 'inline':
    case 'argument':
    case 'field': {
      const [before, after] = enclosure(site, call);
      return [
        // The space keeps it apart from a keyword, as in `return{`.
        { ...insert(site.start, ` ${before}`, Rank.Open), nesting: -site.end },
        { ...insert(site.end, after, Rank.Close), nesting: -site.start },
        ...(site.endsStatement ? [{ ...insert(site.end, ';', Rank.Semicolon), isShared: true }] : []),
      ];
    }
    case 'class':
      return [insert(site.at, `static{${call},this)}`)];
    case 'private': {
      const name = site.path.at(-1)!;
      const modifier = site.path.at(-2) === 'prototype' ? '' : 'static ';
      const getter = `;${modifier}get ${name}(){return ${call},this.${name}${HAND_OVER})}`;
      return [insert(site.at, getter), insert(site.nameEnd, HAND_OVER)];
    }
    case 'hoisted': {
      const naming = site.nameAt === undefined ? [] : [insert(site.nameAt, ` ${site.variable}`)];
      return [insert(site.at, `;${access(site.variable)}`), ...naming];
    }
    case 'variable': {
      const isDefault = site.variable === DEFAULT_VARIABLE;
      const exporting = isDefault ? `export{${DEFAULT_VARIABLE} as default};` : '';
      const after = insert(site.at, `;${exporting}${access(site.variable)}`);
      if (!site.keyword) return [after];
      const { start, end } = site.keyword;
      const text = isDefault ? `let ${DEFAULT_VARIABLE}=` : 'let  ';
      return [{ at: start, removed: end - start, text, rank: Rank.Open, isShared: true }, after];
    }
    case 'filled':
      return [insert(site.at, `;${call},()=>${site.root});`)];
    case 'end': {
      const exported = site.exported?.map(([name, variable]) => `[${quote(name)}]:${variable}`);
      return [insert(site.at, `;${call},()=>${exported ? `({${exported.join(',')}})` : 'module.exports'});`)];
    }
  }
}

function enclosure(site: ValueSite | FieldSite, call: string): [before: string, after: string] {
  // Stack traces would name the function in `$heddle(this.a = function () {})` after both.
  if (site.root === 'this') return [`null??(v=>${call},v,this))(`, ')'];
  const second = site.keyVariable ?? site.root ?? (site.kind === 'field' ? 'this' : undefined);
  const end = second === undefined ? ')' : `,${second})`;
  if (site.inferredName === undefined) return [`${call},`, end];
  // A function takes its name from a property as it would from the variable or field.
  const key = quote(site.inferredName);
  return [`${call},{${site.inferredName === '__proto__' ? `[${key}]` : key}:`, `}[${key}]${end}`];
}

function quote(text: string): string {
  return JSON.stringify(text).replace(/[\u2028\u2029]/g, (separator) => `\\u${separator.charCodeAt(0).toString(16)}`);
}
