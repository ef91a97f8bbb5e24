// Follows a name through imports and re-exports to its definition.
import type { Modules } from './modules.js';
import { type Entity, type Module, propertyOf, settle } from './outline/entity.js';

/** Called for each import on the way, outermost first. */
type OnImport = (imported: Entity) => void;

/** Real barrels nest a few deep; only a cycle that keeps growing its path gets here. */
const MAX_DEPTH = 100;

interface Search {
  readonly modules: Modules;
  /** The names that each entity is being, or has in vain been, asked for. */
  readonly asked: Map<Entity, Set<string>>;
  readonly onImport?: OnImport;
}

/** The definition, or else the last link that could not be followed. */
export function followImports(entity: Entity, modules: Modules, onImport?: OnImport): Entity {
  return follow(entity, { modules, asked: new Map(), onImport }, 0);
}

function follow(start: Entity, search: Search, depth: number): Entity {
  const entity = settle(start);
  const { from, path = [] } = entity.link ?? {};
  if (from === undefined || depth > MAX_DEPTH) return entity;
  search.onImport?.(entity);
  const module = search.modules.imported(from, entity.scope);
  return (module && exportOf(module, path, search, depth + 1)) ?? entity;
}

function exportOf(module: Module, path: readonly string[], search: Search, depth: number): Entity | undefined {
  for (const read of [module.typings, module.code]) {
    const exports = read()?.exports;
    if (!exports) continue;
    let found: Entity | undefined = exports;
    for (const [index, name] of path.entries()) {
      // To an ES import, the default of a CommonJS module is the whole of it.
      found &&= memberOf(found, name, search, depth) ?? (index === 0 && name === 'default' ? exports : undefined);
    }
    if (found) return follow(found, search, depth);
  }
  return undefined;
}

function memberOf(holder: Entity, name: string, search: Search, depth: number): Entity | undefined {
  const own = holder.properties?.get(name);
  if (own) return own;
  const asked = search.asked.get(holder) ?? new Set();
  if (asked.has(name) || depth > MAX_DEPTH) return undefined;
  search.asked.set(holder, asked.add(name));
  const found = inheritedMemberOf(holder, name, search, depth + 1);
  if (found) asked.delete(name);
  return found;
}

function inheritedMemberOf(holder: Entity, name: string, search: Search, depth: number): Entity | undefined {
  const settled = settle(holder);
  if (settled !== holder) return memberOf(settled, name, search, depth);
  if (holder.link?.from !== undefined) {
    const module = holder.link.path.length === 0 && search.modules.imported(holder.link.from, holder.scope);
    const target = module ? (module.typings() ?? module.code())?.exports : follow(holder, search, depth);
    const found = target && target !== holder ? memberOf(target, name, search, depth) : undefined;
    if (found) search.onImport?.(propertyOf(holder, name)!);
    return found;
  }
  if (holder.kind === 'enum') return holder;
  for (const spread of name === 'default' ? [] : (holder.spreads ?? [])) {
    const found = memberOf(spread, name, search, depth);
    if (found) return found;
  }
  return undefined;
}
