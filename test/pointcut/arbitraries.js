const fc = require('fast-check');

const some = (item, minLength, maxLength) => fc.array(item, { minLength, maxLength });
const record = (fields) => fc.record(fields, { noNullPrototype: true });
const node = (kinds, fields) => record({ kind: fc.constantFrom(...[kinds].flat()), ...fields });

// Keywords are among the names, since a package or a method may be called `public` or `or`.
const word = fc.constantFrom('a', 'User', 'my-app', '$x_1', 'Größe', '注文');
const wild = fc.oneof(word, fc.constantFrom('*', 'get*', '*Service', 'a*b*'));
const dotted = (last, dot) =>
  fc
    .tuple(some(fc.tuple(fc.oneof(last, fc.constantFrom('public', 'not', 'throws')), dot), 0, 2), last)
    .map((parts) => parts.flat(2).join(''));
const exactName = dotted(word, fc.constant('.'));
const wildName = dotted(wild, fc.constantFrom('.', '..'));

const typeName = (name) => node('name', { name, subtypes: fc.boolean(), dimensions: fc.nat(2) });
const plainName = (name) => name.map((text) => ({ kind: 'name', name: text, subtypes: false, dimensions: 0 }));
const value = fc.oneof(typeName(exactName), plainName(fc.constant('*')));
const values = (item) =>
  fc.tuple(some(item, 0, 2), some(fc.constant('..'), 0, 1), some(item, 0, 1)).map((parts) => parts.flat());

/** Syntax trees, without their offsets. */
const { pointcut } = fc.letrec((tie) => {
  const nested = (depthIdentifier, ...choices) => fc.oneof({ maxDepth: 3, depthIdentifier }, ...choices);
  const requirements = (least) => some(record({ negated: fc.boolean(), type: tie('type') }), least, 2);
  const parameter = (rest) => record({ annotations: requirements(0), type: tie('type'), rest });
  const method = record({
    annotations: requirements(0),
    modifiers: some(record({ negated: fc.boolean(), name: fc.constantFrom('public', 'static', 'async') }), 0, 2),
    returnType: tie('type'),
    declaringType: fc.oneof(fc.constant(undefined), tie('type'), plainName(wildName.map((name) => `${name}..`))),
    name: fc.oneof(wild, fc.constantFrom('#check', '#*', 'default', 'or', 'not', 'static', 'throws')),
    parameters: fc
      .tuple(
        some(fc.oneof(fc.constant('..'), parameter(fc.constant(false))), 0, 2),
        some(parameter(fc.boolean()), 0, 1),
      )
      .map((parts) => parts.flat()),
    throws: requirements(0),
  });
  return {
    type: nested(
      'type',
      { arbitrary: typeName(wildName), weight: 4 },
      node(['and', 'or'], { operands: some(tie('type'), 2, 3) }),
      node('not', { operand: tie('type') }),
      node('annotated', { annotations: requirements(1), type: tie('type') }),
    ),
    pointcut: nested(
      'pointcut',
      node('execution', { method }),
      node('within', { type: tie('type') }),
      node(['this', 'target'], { value }),
      node('args', { values: values(value) }),
      node('@args', { values: values(plainName(fc.oneof(exactName, fc.constant('*')))) }),
      node(['@annotation', '@within', '@this', '@target'], { annotation: plainName(exactName) }),
      node('bean', { name: wild }),
      node(['file', 'regex'], {
        pattern: some(fc.constantFrom('a', '"', "'", '\\.', '\\\\', ') ', '*'), 0, 5).map((parts) => parts.join('')),
      }),
      node('reference', { name: exactName, arguments: some(plainName(word), 0, 2) }),
      node(['and', 'or'], { operands: some(tie('pointcut'), 2, 3) }),
      node('not', { operand: tie('pointcut') }),
      node(['cflow', 'cflowbelow'], { inner: tie('pointcut') }),
    ),
  };
});

const TOKENS =
  `execution( within( args( @args( this( @annotation( cflow( bean( regex( file( p( ( ) (..) * .. ... . , + [ ] < >
  @ ! && || and or not throws public static Promise a A.b #x " ' \\ new`.split(/\s+/);

/** Text that is close to the language, and so gets far into the parser. */
const tokenSoup = fc
  .array(fc.tuple(fc.constantFrom(...TOKENS), fc.constantFrom('', ' ')), { maxLength: 14, size: 'max' })
  .map((parts) => parts.flat().join(''));

function withoutOffsets(tree) {
  return JSON.parse(JSON.stringify(tree, (key, inner) => (key === 'at' ? undefined : inner)));
}

module.exports = { TOKENS, pointcut, tokenSoup, withoutOffsets };
