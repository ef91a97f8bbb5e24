// Random programs. They need a function `see`, which they show their values to.
const vm = require('node:vm');
const fc = require('fast-check');

const alternatives = (text) => text.trim().split(/\s*¦\s*/);

// A grammar in templates: E is an expression, S a statement, M a class's member, P a literal's, N a new name,
// L the last of those, and ¶ ends a statement with a semicolon or a line break.
const GRAMMAR = {
  E: alternatives(`
    1 ¦ o ¦ o . a ¦ see ¦ this ¦ ( ) => { } ¦ ( ) => o . n ++ ¦ function ( ) { } ¦ async x => x ¦ { } ¦
    function N ( ) { } ¦ function * N ( ) { } ¦ class { M M } ¦ class N extends Object { M } ¦ { P , P } ¦
    same ( E ) ¦ same ( wrap ( E ) ) ¦ wrap ( E , E ) ¦ new Object ( E ) ¦ new class { M } ¦ new function N ( ) { S } ¦ [ E , E ] ¦
    ( E ) ¦ ( E , E ) ¦ ( E ) || ( E ) ¦ o ? E : E ¦ o . a = E ¦ o [ k ] = E ¦ v = E ¦ v ??= E ¦ ( v ) = E ¦
    ( ( ) => { S return E ¶ } ) ( ) ¦ ( function N ( ) { S } ) . call ( o ) ¦ ! function ( ) { S } ( ) ¦
    ( ( ) => ( E ) ) ( ) ¦ Object . freeze ( E ) ¦ Object . assign ( o , E ) ¦ function ( ) { } . bind ( o ) ¦
    \`a\${ E }\` ¦ same ?. ( E ) ¦ typeof ( E ) ¦ Object . defineProperty ( { } , "d" , { value : E } )`),
  S: alternatives(`
    see ( v ) ¶ ¦ [ 1 ] . map ( see ) ¶ ¦ ( see ) ( o . a ) ¶ ¦ function N ( ) { } ¦ ; ¦
    const N = E ¶ see ( L ) ¶ ¦ let N = E , N = E ¶ see ( L ) ¶ ¦ const N = E ¶ ¦ o . a = E ¶ ¦ v = E ¶ ¦
    ( E ) ¶ ¦ const { N = E } = { } ¶ see ( L ) ¶ ¦ var [ N ] = [ E ] ¶ ¦ class N { M M M } see ( new L ) ¶ ¦
    if ( o ) o . a = E ¶ else v = E ¶ ¦ if ( o ) var N = E ¶ ¦ { S S } ¦ try { S } finally { S } ¦ N : { S } ¦
    for ( const N of [ 1 , 2 ] ) { S } ¦ for ( var N = E ; ! o ; ) ; ¦ do o [ k ] = E ¶ while ( ! o ) ¶ ¦
    switch ( 1 ) { case 1 : S default : S } ¦ function N ( ) { this . f = E ¶ } see ( new L ) ¶`),
  M: alternatives(`
    N ( ) { } ¦ * N ( ) { } ¦ [ k ] ( ) { } ¦ #N ( ) { } ¦ static async #N ( ) { } ¦ get N ( ) { } ¦ N ¶ ¦
    N = E ¶ ¦ static N = E ¶ ¦ #N = E ¶ ¦ [ k ] = E ¶ ¦ static { S } ¦ "__proto__" = E ¶`),
  P: alternatives(`
    N ( ) { } ¦ see ¦ get N ( ) { } ¦ N : E ¦ [ k ] : E ¦ ... o ¦ "a-b" : E ¦ 1 : E`),
};
const VARIABLES = `var o = { n: 0 }, k = 'key', v, same = (x) => x, wrap = (...all) => () => all;`;
const GAPS = ['', '', '', ' ', ' ', '/* é😀 */'];
const LINE_BREAKS = ['\n', '\r\n', ' // note\n', '\u2028'];
const MAX_DEPTH = 4;

/** Expands the grammar, taking each decision from `choices`. */
function programOf(choices) {
  let [step, names] = [0, 0];
  const choose = (options) => options[(choices[step++] ?? 0) % options.length];
  const expand = (template, depth) => {
    let last;
    return template.split(' ').flatMap((token) => {
      if (token === '¶') return choose([';', choose(LINE_BREAKS)]);
      if (/^#?N$/.test(token)) return (last = token.replace('N', `n${++names}`));
      if (token === 'L') return last;
      const options = Object.hasOwn(GRAMMAR, token) && GRAMMAR[token];
      if (!options) return token;
      return expand(choose(depth < MAX_DEPTH ? options : options.filter((one) => !/\b[ESMP]\b/.test(one))), depth + 1);
    });
  };
  return expand('S S S S', 0).reduce(
    (text, token) => {
      const gap = choose(GAPS);
      return text + (gap === '' && /\w$/.test(text) && /^\w/.test(token) ? ' ' : gap) + token;
    },
    choose(['', '"use strict";', "'use strict'\n"]) + VARIABLES,
  );
}

function isValid(text) {
  try {
    return Boolean(vm.compileFunction(text));
  } catch {
    return false;
  }
}

const choiceLists = fc.noBias(fc.array(fc.nat(1000), { minLength: 300, maxLength: 300 }));

module.exports = choiceLists.map(programOf).filter(isValid);
