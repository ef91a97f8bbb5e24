// An aspect that notes each call that it advises in `globalThis.witnessed`. It runs none of the app's code.
const { types } = require('node:util');

function kindOf(value) {
  if (value === null) return 'null';
  if (value === globalThis) return 'globalThis';
  if (typeof value !== 'object') return typeof value;
  if (types.isGeneratorObject(value)) return 'Generator';
  if (types.isProxy(value)) return 'Proxy';
  if (types.isModuleNamespaceObject(value)) return 'Module';
  return Object.getPrototypeOf(value)?.constructor?.name || 'Object';
}

/** A primitive as it is written, a function by its name, a plain object by its keys, and an instance by its class. */
function textOf(value) {
  const kind = kindOf(value);
  if (kind === 'string') return JSON.stringify(value);
  if (kind === 'function') return `function ${value.name}`.trim();
  if (kind === 'Object') return `{${Object.keys(value).join(', ')}}`;
  return typeof value === 'object' ? kind : String(value);
}

globalThis.witnessed = [];

/** With `kinds`, a value is noted by its type alone. */
module.exports = ({ kinds }) => ({
  before({ signature, target, args }) {
    const show = kinds ? kindOf : textOf;
    const call = `(${args.map(show).join(', ')}) on ${show(target)}`;
    globalThis.witnessed.push({ name: signature.fullName, call });
  },
});
