// Finds the instances of a class that had loaded before `inject` asked for it. The app waits for a garbage collection.
import type { Runtime } from 'node:inspector';
import { loadedModules } from '../../loader/loaded-modules.js';
import { exportedValues } from '../../patch/exports.js';
import { read } from '../../patch/slot.js';
import { ownValue } from '../../system/intrinsics.js';
import { connectInspector } from '../../system/own-inspector.js';
import { shared } from '../../system/shared.js';

const CARRIER = '$heddle_shared.get("heap-search")';

/** Without `known`, the class is looked for among the exports of all modules. Gives none if the inspector is off. */
export function instancesOf(name: string, known: object | undefined): object[] {
  const carrier = shared('heap-search', () => ({ value: undefined as unknown }));
  try {
    const constructor = known ?? exportedClass(name);
    if (!constructor) return [];
    carrier.value = ownValue(constructor, 'prototype');
    const { ask, close } = connectInspector();
    try {
      const { result } = ask<Runtime.EvaluateReturnType>('Runtime.evaluate', { expression: `${CARRIER}.value` });
      const { objects } = ask<Runtime.QueryObjectsReturnType>('Runtime.queryObjects', {
        prototypeObjectId: result.objectId,
      });
      const functionDeclaration = `function () { ${CARRIER}.value = this; }`;
      ask('Runtime.callFunctionOn', { objectId: objects.objectId, functionDeclaration });
    } finally {
      close();
    }
    // The prototypes of its subclasses inherit from it too.
    return (carrier.value as object[]).filter((one) => ownValue(one, 'constructor') === undefined);
  } catch {
    return [];
  } finally {
    carrier.value = undefined;
  }
}

function exportedClass(name: string): object | undefined {
  const values = [...loadedModules().values()].flatMap((slot) => exportedValues(read(slot)).map(([, value]) => value));
  const classes = new Set(values.filter((one) => typeof one === 'function' && ownValue(one, 'name') === name));
  return classes.size === 1 ? ([...classes][0] as object) : undefined;
}
