// What the copies of Heddle in one thread have in common: the agent's, and one for each attach.
import vm = require('node:vm');

/** As a `let` of the global scope it is no key of `globalThis`. */
const VARIABLE = '$heddle_shared';

/** The value under a name, made by the first copy that asks. A value whose shape changes needs a new name. */
export function shared<Value>(name: string, create: () => Value): Value {
  const isDeclared = vm.runInThisContext(`typeof ${VARIABLE}`) !== 'undefined';
  const values = vm.runInThisContext(isDeclared ? VARIABLE : `let ${VARIABLE} = new Map(); ${VARIABLE}`) as Map<
    string,
    unknown
  >;
  if (!values.has(name)) values.set(name, create());
  return values.get(name) as Value;
}
