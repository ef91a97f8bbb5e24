// Finds in an outline what the weaver knows by name or by position.
import { countLeading } from './binary-search.js';
import { type Entity, isTypeDeclaration, type Outline, settle } from './outline/entity.js';

export interface MemberName {
  readonly owner: string | undefined;
  readonly name: string;
  readonly isStatic: boolean;
}

/** The classes, interfaces and objects of that name, outermost first. */
export function typesNamed(outline: Outline | undefined, name: string): Entity[] {
  const found = outline ? boundTo(outline, name).map(settle) : [];
  const types = found.filter((one) => !one.link && (one.kind || one.signatures || one.properties));
  if (types.length > 0) return [...new Set([...types.filter(isTypeDeclaration), ...types])];
  // Compilers name an anonymous default export, and esbuild renames a class that refers to itself.
  const written = name.replace(/^default_\d+$|^.+_default$/, 'default').replace(/^_/, '');
  return written === name ? [] : typesNamed(outline, written);
}

function boundTo({ scope, exports, named }: Outline, name: string): Entity[] {
  const exported = [exports, settle(exports)].flatMap((holder) => holder.properties?.get(name) ?? []);
  return [...[scope.names.get(name) ?? []].flat(), ...exported, ...(named.get(name) ?? [])];
}

/** The members that a name may mean, likeliest first. In a `.d.ts`, a private one has no signature. */
export function membersNamed(outline: Outline | undefined, { owner, name, isStatic }: MemberName): Entity[] {
  if (!outline) return [];
  if (owner === undefined) {
    // An anonymous object that is the default export stands for the module.
    const exported = outline.exports.properties?.get('default');
    const inDefault = (exported && settle(exported).properties?.get(name)) ?? [];
    return definitionsIn(boundTo(outline, name).concat(inDefault));
  }
  return definitionsIn(typesNamed(outline, owner).flatMap((type) => slotsOf(type, name, isStatic)));
}

export function methodOf(type: Entity, name: string): Entity | undefined {
  return definitionsIn(slotsOf(type, name, false))[0];
}

function slotsOf(type: Entity, name: string, isStatic: boolean): Entity[] {
  const prototype = type.properties?.get('prototype');
  const instance = prototype && !isStatic ? [settle(prototype), prototype] : [];
  const own = isStatic || type.kind !== 'class' ? [type] : [];
  return [...instance, ...own].flatMap((holder) => holder.properties?.get(name) ?? []);
}

/** A slot that was assigned more than once may hold any of its values. */
function definitionsIn(slots: readonly Entity[]): Entity[] {
  const all = slots.flatMap((slot) => [settle(slot), slot]);
  return [...new Set(all.filter((one) => one.signatures))];
}

/** A member that has a modifier, whether or not it has a signature. */
export function restrictedMember(
  outline: Outline | undefined,
  { owner, name, isStatic }: MemberName,
): Entity | undefined {
  const types = owner === undefined ? [] : typesNamed(outline, owner);
  return types.flatMap((type) => slotsOf(type, name, isStatic)).find((slot) => slot.visibility);
}

/** The innermost function whose head holds the offset. */
export function functionAt({ functions }: Outline, offset: number): Entity | undefined {
  // In `a => b => c`, the second function starts where the head of the first ends.
  let index = countLeading(functions, ({ start }) => start <= offset) - 1;
  while (index >= 0 && functions[index]!.end < offset) index--;
  return functions[index]?.entity;
}
