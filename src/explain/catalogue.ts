// The methods of a program, from its source alone, under the names that the weaver gives them.
import { adoptCore } from '../loader/adoption.js';
import { coreModulesIn, mayLoadEarly } from '../loader/dependencies.js';
import { tableOf } from '../loader/prepare.js';
import type { Reach } from '../loader/reach.js';
import { beanNameOf } from '../pointcut/call-designators.js';
import { simpleNameOf } from '../pointcut/model.js';
import { lineageOf } from '../pointcut/type-pattern.js';
import { languageOf } from '../source/parse.js';
import type { SourceFile } from '../source/source-file.js';
import { causeOf, say } from '../system/messages.js';
import { createLoadedTexts } from '../weaver/loaded-texts.js';
import { createProgram, type OwnType, type SourceMethod } from '../weaver/program.js';
import { createWeaver } from '../weaver/weaver.js';
import { sourcesAmong } from './bundled-sources.js';
import { codeFilesIn, installedPackages } from './code-files.js';

export interface Listed {
  /** `type.method` */
  readonly name: string;
  readonly method: SourceMethod;
}

export interface Catalogue {
  readonly methods: readonly Listed[];
  readonly unreadable: readonly { readonly source: SourceFile; readonly cause: string }[];
}

/** `export const name = new Class`, and the same in CommonJS. */
const EXPORTED_INSTANCE =
  /(?:export\s+(?:const|let|var)\s+|exports\.)([\w$]+)\s*(?::[^=\n]+)?=\s*new\s+(?:[\w$]+\.)*([\w$]+)/g;

/** The app's files, and those of the packages that `wantsPackage` accepts. */
export function sourcesOf(reach: Reach, wantsPackage: (name: string) => boolean): SourceFile[] {
  const { root, sourceRoots, include } = reach.plan.scope;
  const packages = [...installedPackages(root)].filter(([name]) => wantsPackage(name)).map(([, dir]) => dir);
  const files = new Set([root, ...packages].flatMap((dir) => codeFilesIn(dir, [...sourceRoots, ...include])));
  return sourcesAmong(files, reach);
}

export function catalogueOf(sources: readonly SourceFile[], reach: Reach, hasBeans: boolean): Catalogue {
  const program = createProgram(reach.placeOf);
  const methods: Listed[] = [];
  const unreadable: { source: SourceFile; cause: string }[] = [];
  const classes: OwnType[] = [];
  const written = new Set<string>();
  const isTyped = ({ file }: SourceFile): boolean => languageOf(file).startsWith('ts');
  for (const source of sources.toSorted((a, b) => Number(isTyped(b)) - Number(isTyped(a)))) {
    try {
      const table = tableOf(source);
      classes.push(...table.classes.map(({ name }) => program.typeIn(source, name)));
      for (const row of table.rows) {
        const method = program.methodIn(source, row);
        if (method.isHidden) continue;
        const name = `${method.declaringType.name}.${method.name}`;
        // A build stands beside its source, and is listed only where that is not.
        if (isTyped(source)) written.add(name);
        else if (written.has(name)) continue;
        methods.push({ name, method });
      }
    } catch (error) {
      unreadable.push({ source, cause: causeOf(error) });
    }
  }
  if (hasBeans) nameBeans(classes, sources);
  return { methods: [...methods, ...coreMethods(reach)], unreadable };
}

export function sayUnreadable({ unreadable }: Catalogue): void {
  for (const { source, cause } of unreadable) say(`cannot read ${source.place.path}: ${cause}`);
}

function nameBeans(classes: readonly OwnType[], sources: readonly SourceFile[]): void {
  const instances = sources.flatMap(({ text }) => [...text.matchAll(EXPORTED_INSTANCE)]);
  const byName = new Map<string, OwnType[]>();
  for (const type of classes) byName.set(type.name, [...(byName.get(type.name) ?? []), type]);
  for (const type of classes) {
    const exported = instances
      .filter(([, , className]) => className === simpleNameOf(type.name))
      .map(([, name]) => name!);
    for (const ancestor of [...lineageOf(type)].flatMap(({ name }) => byName.get(name) ?? [])) {
      for (const name of [beanNameOf(type.name), ...exported]) ancestor.beanNames.add(name);
    }
  }
}

/** A core module has no source, so this process's own copy is walked, with no rule to wrap anything. */
function coreMethods({ plan, placeOf }: Reach): Listed[] {
  const weaver = createWeaver({ placeOf, texts: createLoadedTexts(), isDebugging: false, uneditedAdvice: () => '' });
  const { dependencies } = plan.scope;
  for (const name of coreModulesIn(dependencies))
    if (mayLoadEarly(name, dependencies)) adoptCore(weaver, name, require(name));
  return weaver.methods().map((method) => ({ name: `${method.declaringType.name}.${method.name}`, method }));
}
