// Node loads all of an ES module's static imports before it runs the first, so `import 'heddle/agent'` comes too late.
import { requiredFault } from '../aspects/live-aspect.js';
import type { Entry } from '../config/entry.js';
import { nodeOptions } from '../loader/esm-sight.js';
import { isFunction, languageOf, parseSource, walk } from '../source/parse.js';
import { readText } from '../system/intrinsics.js';
import { sayOnce } from '../system/messages.js';
import { isInstalled } from '../system/process/launchers.js';
import { shortPath } from '../system/short-path.js';

const NAMES_AGENT = /\bimport\s*["'][^"']*heddle[\\/]agent\b/;

/**
 * For an agent that was neither given to Node as a preload nor required by a CommonJS entry script. With a required
 * entry it throws a `Fault` in place of the warning.
 */
export function warnOfLateImport(script: string | undefined, entries: readonly Entry[] = []): void {
  // A test runner imports the agent before the tests.
  if (script === undefined || isInstalled(script)) return;
  const text = readText(script);
  if (text === undefined) return;
  // A module that `--import` names runs before the entry script loads, and may import the agent.
  if (nodeOptions().includes('--import') && !NAMES_AGENT.test(text)) return;
  if (onlyStartsApp(script, text)) return;
  const cause = `${shortPath(script)} and the ES modules that it imports run unwoven, since Node had loaded them before the agent ran`;
  const advice = `start the app with: node --require heddle/agent ${shortPath(script)}`;
  const required = entries.find((entry) => entry.required && entry.enabled);
  if (required) throw requiredFault(required, cause, advice);
  sayOnce(cause, advice);
}

/** As in `import 'heddle/agent'; await import('./app.js')`, which misses nothing. */
function onlyStartsApp(script: string, text: string): boolean {
  try {
    let [staticImports, dynamicImports, functions] = [0, 0, 0];
    walk(parseSource(text, languageOf(script)).program, (node, parent) => {
      if (node.type === 'ImportExpression') dynamicImports++;
      else if ('source' in node && node.source && !node.source.value.startsWith('node:')) staticImports++;
      else if (isFunction(node) && (node.id || parent?.type !== 'CallExpression')) functions++;
    });
    return staticImports <= 1 && dynamicImports > 0 && functions === 0;
  } catch {
    return false;
  }
}
