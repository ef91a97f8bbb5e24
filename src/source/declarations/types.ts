// One `Type` per declared type, under its full name.
import nodeModule = require('node:module');
import { namedType, type Type } from '../../pointcut/model.js';
import { lazy, memoize } from '../../system/memo.js';
import { attempt } from '../attempt.js';
import { packageNameOf, type Place, type PlaceOf, qualify } from '../places.js';
import { globalType } from './built-ins.js';
import { choicesOf, type Naming } from './erasure.js';
import { followImports } from './imports.js';
import { membersNamed, methodOf, typesNamed } from './lookup.js';
import { annotationsOf, declarationOf } from './method-declaration.js';
import type { Modules } from './modules.js';
import { type Entity, linkTo, type Module } from './outline/entity.js';
import { packageIn } from './specifiers.js';

export interface Types extends Naming {
  typeOfModule(module: Module): Type;
  interfacesOf(definition: Entity): readonly Type[];
}

export function createTypes(modules: Modules, placeOf: PlaceOf): Types {
  /** The names by which imports have reached definitions, where their own names would not tell. */
  const importedAs = new Map<Entity, string>();

  const placeOfModule = ({ sourceFile, runFile }: Module): Place | undefined =>
    placeOf(asDescribedPackage(sourceFile)) ?? placeOf(runFile);

  function definitionOf(entity: Entity): Entity {
    let name: string | undefined;
    const definition = followImports(entity, modules, (imported) => (name ??= nameInPackage(imported)));
    const place = definition.link ? undefined : placeOfModule(definition.scope.module);
    // A bare specifier that leads to the app's own files is a path alias, not a package.
    if (place && place.dependency === undefined) name = undefined;
    if (definition.name === 'default') name ??= entity.name;
    if (name !== undefined && !definition.link && !importedAs.has(definition)) importedAs.set(definition, name);
    return definition;
  }

  function aliasOf(definition: Entity): string | undefined {
    const dependency = placeOfModule(definition.scope.module)?.dependency;
    if (importedAs.has(definition) || dependency === undefined) return undefined;
    const exported = followImports(linkTo(definition.scope, [definition.name], dependency), modules);
    return exported === definition ? qualify(packageNameOf(dependency), definition.name) : undefined;
  }

  /** The same class in the code, for one from a `.d.ts`. */
  function codeOf({ scope, name, kind }: Entity): Entity | undefined {
    if (kind === 'interface' || scope.file !== scope.module.typings()?.scope.file) return undefined;
    return typesNamed(scope.module.code(), name)[0];
  }

  function interfacesOf(definition: Entity): readonly Type[] {
    const written = definition.interfaces ?? codeOf(definition)?.interfaces ?? [];
    return written.flatMap((one) => choicesOf(one, types).map(({ type }) => type));
  }

  function supertypesOf(definition: Entity): readonly Type[] {
    const superclass = definition.superclass ?? definition.properties?.get('prototype')?.superclass;
    const all = [...(superclass ? [typeOf(definitionOf(superclass))] : []), ...interfacesOf(definition)];
    return [...new Set(all)].filter((type) => type !== typeOf(definition) && type.name !== 'Object');
  }

  const definedType = memoize((definition: Entity): Type => {
    const alias = lazy(() => attempt(() => aliasOf(definition)));
    return {
      name: qualify(placeOfModule(definition.scope.module)?.packageName ?? '', definition.name),
      get alias() {
        return importedAs.get(definition) ?? alias();
      },
      supertypes: lazy(() => attempt(() => supertypesOf(definition)) ?? []),
      annotations: annotationsOf(() => [definition, codeOf(definition)], types),
      method: memoize((name: string) => {
        const [own, code] = [methodOf(definition, name), codeOf(definition)];
        return code ? declarationOf(own, own && methodOf(code, name), types) : declarationOf(undefined, own, types);
      }),
    };
  });

  const unresolvedType = memoize((name: string) =>
    memoize((alias: string | undefined): Type =>
      alias === undefined ? globalType(name) : { ...namedType(name), alias },
    ),
  );

  function typeOf(definition: Entity): Type {
    const { link, scope, name } = definition;
    if (link?.from !== undefined) {
      const full = nameInPackage(definition);
      return unresolvedType(nodeModule.isBuiltin(link.from) ? full! : exportedNameOf(definition))(full);
    }
    if (link) return globalType(link.path.filter((part) => part !== 'globalThis').join('.'));
    const typings = scope.module.typings();
    const twin = typings && typings.scope.file !== scope.file ? typesNamed(typings, name)[0] : undefined;
    return definedType(twin ?? definition);
  }

  const typeOfModule = memoize((module: Module): Type => {
    const place = placeOfModule(module);
    return {
      ...namedType(qualify(place?.packageName ?? '', place?.moduleName ?? 'module')),
      method: memoize((name: string) => {
        const [typed, coded] = [module.typings(), module.code()].map(
          (outline) => membersNamed(outline, { owner: undefined, name, isStatic: false })[0],
        );
        return declarationOf(typed, coded, types);
      }),
    };
  });

  const types: Types = { definitionOf, typeOf, typeOfModule, interfacesOf };
  return types;
}

/** The name in the module that exports it; a default export goes by the name that its importer gave it. */
function exportedNameOf({ link, name }: Entity): string {
  const last = link?.path.at(-1);
  return last === undefined || last === 'default' ? name : last;
}

function nameInPackage(imported: Entity): string | undefined {
  const from = imported.link?.from ?? '';
  const owner = nodeModule.isBuiltin(from) ? `node:${from.replace(/^node:/, '')}` : packageIn(from);
  return owner === undefined ? undefined : qualify(packageNameOf(owner), exportedNameOf(imported));
}

/** The types in `@types/pg` belong to `pg`. */
function asDescribedPackage(file: string): string {
  return file.replace(/(?<=node_modules([\\/]))@types[\\/](?:([^\\/]+?)__)?/, (_, slash: string, scope?: string) =>
    scope ? `@${scope}${slash}` : '',
  );
}
