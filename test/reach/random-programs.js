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
  return textOf(expand('S S S S', 0), choose);
}

function textOf(tokens, choose) {
  return tokens.reduce(
    (text, token) => {
      const gap = choose(GAPS);
      return text + (gap === '' && /\w$/.test(text) && /^\w/.test(token) ? ' ' : gap) + token;
    },
    choose(['', '"use strict";', "'use strict'\n"]) + VARIABLES,
  );
}

// A grammar of programs that call each function where they make it. B is the body of a plain function, A of an `async`
// one, G of a generator and H of an `async` generator. With `=` in front, it is an arrow function's expression.
// Each body begins with `ran(its number, the number of the function around it)`, and I is the current number.
const FLOW_GRAMMAR = {
  E: alternatives(`
    1 ¦ o . n ++ ¦ see ( I , o . n ) ¦ soon ( ) ¦ failing ( ) ¦ thenable ( ) ¦ await o ¦ ( yield ) ¦ await soon ( ) ¦
    see ( I , E ) ¦ ( E , E ) ¦ [ E , E ] ¦ ( E ) || ( E ) ¦ o ? E : E ¦ v = E ¦ \`a\${ typeof ( E ) }\` ¦ Array ?. ( E ) ¦
    await ( E ) ¦ await await ( E ) ¦ await F ¦ await failing ( ) ¦ await thenable ( ) ¦ ( await [ E ] ) . length ¦
    ( yield E ) ¦ ( yield * Y ) ¦ ( yield * [ E ] ) ¦ F ¦ F ¦ F ¦ drive ( Y , K ) ¦ drive ( Z , K )`),
  F: alternatives(`
    ( ( ) => { B } ) ( ) ¦ ( x => =B ) ( 1 ) ¦ ( async x => =A ) ( ) ¦ ( async ( x , ) => { A } ) ( ) ¦
    call ( function ( x , y = 1 ) { B } ) ¦ call ( async function N ( { x } ) { A } ) ¦ call ( ( ... x ) => =B ) ¦
    ( { N ( x ) { B } } ) . L ( ) ¦ ( { async N ( ) { A } } ) . L ( ) ¦ ( { get N ( ) { B } } ) . L ¦
    ( { N : async ( ) => =A } ) . L ( ) ¦ typeof new class N { constructor ( x ) { B } } ¦
    new class { N = async ( ) => { A } ¶ } ( ) . L ( ) ¦ ( class { static async N ( ) { A } } ) . L ( )`),
  Y: alternatives(`( function * ( x ) { G } ) ( ) ¦ ( { * N ( ) { G } } ) . L ( ) ¦ call ( function * N ( ) { G } )`),
  Z: alternatives(`( async function * ( ) { H } ) ( ) ¦ ( { async * N ( x ) { H } } ) . L ( )`),
  K: alternatives(`"next" ¦ "next" ¦ "throw" ¦ "return"`),
  S: alternatives(`
    see ( I , v ) ¶ ¦ ; ¦ return ¶ ¦ yield ¶ ¦ await o ¶ ¦ see ( I , E ) ¶ ¦ see ( I , E ) ¶ ¦ v = E ¶ ¦ var x = E ¶ ¦ E ¶ ¦
    return E ¶ ¦ return E , E ¶ ¦ if ( o . n ++ % 2 ) throw E ¶ ¦ yield E ¶ ¦ await F ¶ ¦ return F ¶ ¦
    if ( o . n ++ % 2 ) { S } else { S } ¦ try { S S } catch { S } ¦ try { S S } catch ( e ) { see ( I , e ) ¶ S } ¦
    try { S } finally { S } ¦ try { S } catch ( e ) { } finally { S S } ¦ N : try { S } finally { break L ¶ } ¦
    for ( const N of [ 1 , 2 ] ) { S } ¦ for ( const N of Y ) { S } ¦ for await ( const N of Z ) { S S } ¦
    for await ( v of Y ) see ( I , E ) ¶ ¦ N : for await ( v of [ E , E ] ) { S continue L ¶ } ¦
    for await ( v of Z ) { S break ¶ } ¦ function N ( x ) { B } see ( I , L ( ) ) ¶ ¦
    async function N ( ) { A } see ( I , L ( ) ) ¶ ¦ const N = x => =B ; see ( I , L ( ) ) ¶ ¦
    switch ( 1 ) { case 1 : S default : S }`),
};
const BODY = /^=?[BAGH]$/;
const MAX_FLOW_DEPTH = 6;

function flowOf(choices) {
  let [step, names, functions] = [0, 0, 0];
  const choose = (options) => options[(choices[step++] ?? 0) % options.length];
  const fits = (template, { kind, depth }) =>
    (/[AH]/.test(kind) || !template.includes('await')) &&
    (/[GH]/.test(kind) || !template.includes('yield')) &&
    (kind !== '' || !template.startsWith('return')) &&
    (depth < MAX_FLOW_DEPTH || !/\b[ESFYZBA]\b/.test(template));
  const expand = (template, place) => {
    let last;
    return template.split(' ').flatMap((token) => {
      if (token === '¶') return choose([';', choose(LINE_BREAKS)]);
      if (token === 'N') return (last = `n${++names}`);
      if (token === 'L') return last;
      if (token === 'I') return String(place.id);
      if (BODY.test(token)) {
        const ran = `ran ( I , ${place.id} )`;
        const body = token.startsWith('=') ? `( ${ran} , E )` : `${ran} ; S S see ( I , 0 ) ¶`;
        return expand(body, { kind: token, id: ++functions, depth: place.depth });
      }
      if (!Object.hasOwn(FLOW_GRAMMAR, token)) return token;
      const options = FLOW_GRAMMAR[token].filter((one) => !/[ES]/.test(token) || fits(one, place));
      return expand(choose(options), { ...place, depth: place.depth + 1 });
    });
  };
  return textOf(expand('see ( I , F ) ; drive ( Z , K ) ; S', { kind: '', id: 0, depth: 0 }), choose);
}

function isValid(text) {
  try {
    return Boolean(vm.compileFunction(text));
  } catch {
    return false;
  }
}

const choiceLists = (length) => fc.noBias(fc.array(fc.nat(1000), { minLength: length, maxLength: length }));

module.exports = {
  programs: choiceLists(300).map(programOf).filter(isValid),
  flows: choiceLists(600).map(flowOf).filter(isValid),
};
