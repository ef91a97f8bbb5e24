// Tells the edit what the entries may need of each function of a file, from names alone.
import type { Demands, Needs } from '../instrument/instrument.js';
import { clausesOf } from '../pointcut/clauses.js';
import { allowsMember, type Clue } from '../pointcut/clues.js';
import { JOIN_POINT_KINDS, type JoinPointKind } from '../pointcut/model.js';
import { asksAbout, mayNeedShell } from '../pointcut/selector.js';
import type { Pointcut } from '../pointcut/syntax.js';
import { isHidden } from '../source/functions/table.js';
import type { SourceFile } from '../source/source-file.js';
import type { Plan } from './reach.js';

export type FileDemands = Omit<Demands, 'isSearchedForExports'>;

/** `implicit` is the constructor of a class that has none written. */
type RowKind = JoinPointKind | 'implicit';

const NOTHING: Needs = { probe: false, shell: false, isRequired: false };

/** `clueIn` gives a pointcut's clue for a file, or false if it can select nothing there. */
export function createDemands(
  { selectors = [], isLive, readsAnnotations }: Plan,
  clueIn: (source: SourceFile, pointcut: Pointcut) => Clue,
): (source: SourceFile) => FileDemands {
  const asksForBeans = selectors.some(({ pointcut }) => clausesOf(pointcut).some(({ kind }) => kind === 'bean'));
  const entries = selectors.map((selector) => {
    const kinds: RowKind[] = JOIN_POINT_KINDS.filter((kind) => asksAbout(selector, kind));
    if (asksAbout({ ...selector, kinds: [] }, 'constructor')) kinds.push('implicit');
    const needs = { probe: !selector.needsValues, shell: mayNeedShell(selector), isRequired: selector.isRequired };
    return { pointcut: selector.pointcut, kinds, needs };
  });

  return (source) => {
    const { dependency, moduleName } = source.place;
    const asking = entries.flatMap((entry) => {
      const clue = clueIn(source, entry.pointcut);
      return clue === false ? [] : { entry, clue };
    });

    function needsFor(kind: RowKind, type?: string, name?: string): Needs {
      let all = NOTHING;
      for (const { entry, clue } of asking) {
        if (!entry.kinds.includes(kind)) continue;
        if (clue !== true && !allowsMember(clue, type?.normalize(), name?.normalize())) continue;
        all = all === NOTHING ? entry.needs : both(all, entry.needs);
      }
      return all;
    }

    return {
      isLive,
      asksForBeans,
      readsAnnotations,
      needsOf(row) {
        const { joinPoint, form, owner, name } = row;
        if (isHidden(row, dependency)) return NOTHING;
        const type = owner === undefined || owner === 'default' ? moduleName : owner;
        const isComputed = form === 'handler' && name.startsWith('[');
        return needsFor(form === 'implicit' ? form : joinPoint, type, isComputed ? undefined : name);
      },
      needsAsMethod: needsFor('method'),
    };
  };
}

function both(a: Needs, b: Needs): Needs {
  return { probe: a.probe || b.probe, shell: a.shell || b.shell, isRequired: a.isRequired || b.isRequired };
}
