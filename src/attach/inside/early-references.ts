// A method that the app has bound or passed on before the attach is called past its wrapper. Only the text shows that.
import type { Signature } from '../../advice/aspect.js';
import { simpleNameOf } from '../../pointcut/model.js';
import { membersCopiedIn } from '../../source/copies.js';
import type { SourceFile } from '../../source/source-file.js';
import { say } from '../../system/messages.js';
import { listOf } from '../../system/name-list.js';

/** A framework takes such a method off its class once, when it starts: those of NestJS and its like. */
const ROUTE = /^(Get|Post|Put|Patch|Delete|Options|Head|All|Sse|MessagePattern|EventPattern|SubscribeMessage)$/;
const HOLDS_ROUTES = /Controller|Gateway/;
const CLASS_NAME = /\bclass _?([\w$]+)|\b(?:let|var) ([\w$]+) ?= ?class\b/g;

function sayMissed(names: readonly string[], cause: string): void {
  if (names.length === 0) return;
  say(
    `may miss calls of ${listOf(names)}: ${cause}`,
    'a copy that was made before the attach is not woven; select what it calls instead',
  );
}

/** Yields between files. */
export function* reportEarlyReferences(woven: readonly Signature[], sources: readonly SourceFile[]): Generator<void> {
  const byName = new Map<string, Set<string>>();
  for (const { name, fullName } of woven) byName.set(name, (byName.get(name) ?? new Set<string>()).add(fullName));
  /** Annotations cost a parse, so they are read only for the classes of files that may hold routes. */
  const suspects = new Set<string>();
  for (const { text, place } of sources) {
    if (HOLDS_ROUTES.test(text)) for (const [, own, bound] of text.matchAll(CLASS_NAME)) suspects.add(own ?? bound!);
    const found = membersCopiedIn(text).flatMap((name) => [...(byName.get(name) ?? [])]);
    sayMissed([...new Set(found)], `${place.path} binds or passes on a function of that name`);
    yield;
  }
  const routes: string[] = [];
  for (const signature of woven) {
    const isSuspect = suspects.has(simpleNameOf(signature.declaringTypeName));
    if (isSuspect && signature.annotations.some((name) => ROUTE.test(name))) routes.push(signature.fullName);
    yield;
  }
  sayMissed(routes, 'a decorator has given the function to a router');
}
