const fs = require('node:fs');
const path = require('node:path');
const { createDeclarations } = require('../../../dist/source/declarations/declarations.js');
const { readFunctions } = require('../../../dist/source/functions/read-functions.js');
const { originOf } = require('../../../dist/source/maps/origin.js');
const { DEFAULT_SOURCE_ROOTS, placesIn } = require('../../../dist/source/places.js');
const { createApp } = require('../../support/app.js');

/** Gives the function that reads a file of the app in `dir`, by default with the text that it has on disk. */
function readerIn(dir) {
  const declarations = createDeclarations(placesIn({ root: dir, sourceRoots: DEFAULT_SOURCE_ROOTS, basePackage: '' }));
  return (name, text) => {
    const file = fs.realpathSync(path.join(dir, name));
    const code = text ?? fs.readFileSync(file, 'utf8');
    return { ...declarations.of(file, code), code, origin: originOf(file, () => code) };
  };
}

/** The declarations of the first of these files. */
function read(files, packages) {
  return readerIn(createApp(files, packages))(Object.keys(files)[0]);
}

/** Finds `add`, `Cart.add` or `static Cart.of`. */
function member(file, written, offset) {
  const [, isStatic, owner, name] = /^(static )?(?:([\w$]+)\.)?(.+)$/.exec(written);
  return file.member({ owner, name, isStatic: isStatic !== undefined, offset });
}

/** The line in the source of the first row in the table of functions that passes a test. */
function lineOf({ code, origin }, isWanted) {
  const row = readFunctions(code, 'js').table.rows.find(isWanted);
  return row && origin.lineOf(row.nameAt);
}

const namesOf = (types) => types.map((type) => type.name);

function choices(declared) {
  const each = declared?.choices().map(({ type, dimensions }) => type.name + '[]'.repeat(dimensions));
  return each?.join('|') ?? '?';
}

/** A declaration on one line: `@A private async model.User (@B id: number) throws E`, with `?` for no type. */
function summary(declaration) {
  if (!declaration) return undefined;
  const marks = (holder) => holder.annotations().map(({ name }) => `@${name}`);
  const parameter = (one) =>
    [...marks(one), `${one.rest ? '...' : ''}${one.name}${one.type ? `: ${choices(one.type)}` : ''}`].join(' ');
  return [
    ...marks(declaration),
    ...(declaration.visibility === 'public' ? [] : [declaration.visibility]),
    ...(declaration.async ? ['async'] : []),
    choices(declaration.returnType),
    `(${declaration.parameters.map(parameter).join(', ')})`,
    ...(declaration.throws.length > 0 ? ['throws', declaration.throws.map(choices).join(', ')] : []),
  ].join(' ');
}

/** The summary of each member that `expected` has a key for. */
function summaries(file, expected) {
  return Object.fromEntries(Object.keys(expected).map((name) => [name, summary(member(file, name))]));
}

module.exports = { choices, lineOf, member, namesOf, read, readerIn, summaries, summary };
