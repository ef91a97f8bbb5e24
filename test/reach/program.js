// Puts many forms into one program, a file each, and tells afterwards what was advised in which.
const path = require('node:path');

/** What the forms use besides their own code. It runs unwoven. */
const SETTING = `
const path = require('node:path');
const steps = [];
Object.assign(globalThis, {
  here() {
    const [, file, line, column] = /(f\\d+.mod\\.\\w+)[^:]*:(\\d+):(\\d+)/.exec(new Error().stack);
    console.log(file, line, file.endsWith('.ts') && process.env.MAPPED ? column : '');
  },
  later: (step) => void steps.push(step),
  identity: (value) => value,
  asyncHandler: (handler) => (...args) => Promise.resolve(handler(...args)),
  makeProxy: (fn) => new Proxy(fn, {}),
  counting: (fn) => function counted() { counted.calls = (counted.calls ?? 0) + 1; return fn(); },
  marked() {},
  wrapping(method, key, descriptor) {
    const wrap = (inner) => function (...args) { return inner.apply(this, args); };
    return descriptor ? { ...descriptor, value: wrap(descriptor.value) } : wrap(method);
  },
  async tryForm(id, self) {
    for (const step of steps.splice(0)) await step(self);
  },
  async tryCall(label, fn, call) {
    console.log(label, fn.name, fn.length, String(fn));
    process._rawDebug('> ' + label);
    await (await call())?.next?.();
    process._rawDebug('> end');
  },
});`;

const labelOf = (index, callee) => `call f${index} ${callee}`;

function sourceOf([, code, calls], index) {
  const steps = Object.keys(calls).map(
    (callee) =>
      `later((self) => tryCall(${JSON.stringify(labelOf(index, callee))}, (0, ${callee}), () => ${callee}()));`,
  );
  return `${code}\n${steps.join('\n')}\n`;
}

/** The forms as `folder/f0/mod.js` and so on. */
function filesOf(forms, folder, extension) {
  return Object.fromEntries(forms.map((form, index) => [`${folder}/f${index}/mod${extension}`, sourceOf(form, index)]));
}

/** A script that loads each form from a folder, with `require` or `import`, and makes its calls. */
function driverOf(forms, folder, extension, load) {
  return `${SETTING}
(async () => {
  for (let index = 0; index < ${forms.length}; index++) {
    await tryForm(index, await ${load}('./${path.posix.join(folder, 'f')}' + index + '/mod${extension}'));
  }
})();`;
}

function namesOf(text, index, prefix) {
  return text.split(' ').map((name) => `${prefix}f${index}.${name.startsWith('.') ? `mod${name}` : name}`);
}

/** Each full name that the forms expect. */
function expectedNames(forms, prefix = '') {
  const names = forms.flatMap(([, , calls], index) =>
    Object.values(calls).flatMap((one) => namesOf(one, index, prefix)),
  );
  return [...new Set(names)];
}

/** Each call that was not advised as its form says. */
function deviations(forms, hits, prefix = '') {
  return forms.flatMap(([title, , calls], index) =>
    Object.entries(calls).flatMap(([callee, names]) => {
      const start = hits.indexOf(labelOf(index, callee));
      const seen = start < 0 ? 'no call' : hits.slice(start + 1, hits.indexOf('end', start)).join(' ');
      const expected = namesOf(names, index, prefix).join(' ');
      return seen === expected ? [] : [`${title}: ${callee}() gave [${seen}], not [${expected}]`];
    }),
  );
}

module.exports = { SETTING, deviations, driverOf, expectedNames, filesOf };
