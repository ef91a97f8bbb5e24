// Tells which functions ran in a plain run, by V8's own coverage. It uses none of Heddle's code, so that it can judge it.
const fs = require('node:fs');
const path = require('node:path');
const { fileURLToPath, pathToFileURL } = require('node:url');
const { LEAST_UPPER_BOUND, TraceMap, originalPositionFor } = require('@jridgewell/trace-mapping');
const { parseSync } = require('oxc-parser');

const FUNCTION = /^(FunctionDeclaration|(Arrow)?FunctionExpression)$/;
const CHOICE = /^(Conditional|Logical)Expression$/;
const HOLDER = /^(VariableDeclarator|AssignmentExpression|Property|PropertyDefinition|MethodDefinition)$/;
/** The other methods of arrays and strings, such as `push`, keep a function and do not call it. */
const CALLS_BACK = /^(every|filter|find\w*|flatMap|forEach|from|map|reduce\w*|replace\w*|some|sort|toSorted)$/;

/** A synchronous callback that is written for an array or string method, or for `new Promise`, is no join point. */
function isInlineCallback(node, call) {
  if (node.async || node.generator || !call.arguments?.includes(node)) return false;
  if (call.type === 'NewExpression') return call.callee.name === 'Promise';
  return CALLS_BACK.test(call.callee.property?.name);
}

/**
 * Each function of a text, by the offset where it ends, which arrow functions may share. `parent` is the node around
 * it, past any choice as in `const parse = isFast ? function () {} : slow`.
 */
function functionsByEnd(file, text) {
  const functions = new Map();
  const visit = (node, parent) => {
    if (FUNCTION.test(node.type)) functions.set(node.end, [...(functions.get(node.end) ?? []), { node, parent }]);
    const around = CHOICE.test(node.type) ? parent : node;
    for (const child of Object.values(node).flat()) if (typeof child?.type === 'string') visit(child, around);
  };
  visit(parseSync(file, text, { preserveParens: false }).program);
  return functions;
}

/** Gives the function that turns an offset into `file:line`, as a signature tells them. */
function createLocator(file, text) {
  const starts = [0, ...Array.from(text.matchAll(/\n/g), ({ index }) => index + 1)];
  const mapFile = `${file}.map`;
  const map = fs.existsSync(mapFile) && new TraceMap(fs.readFileSync(mapFile, 'utf8'), pathToFileURL(mapFile).href);
  const [url, ...others] = map ? map.resolvedSources : [];
  const source = url?.startsWith('file:') && others.length === 0 && fileURLToPath(url);
  return (offset) => {
    const line = starts.findLastIndex((start) => start <= offset) + 1;
    if (!source) return `${file}:${line}`;
    const original = originalPositionFor(map, { line, column: offset - starts[line - 1], bias: LEAST_UPPER_BOUND });
    // A compiler's helpers have no line in the source.
    return `${source}:${original.line ?? line}`;
  };
}

function functionsIn(file, covered) {
  const text = fs.readFileSync(file, 'utf8');
  const byEnd = functionsByEnd(file, text);
  const locate = createLocator(file, text);
  return covered.flatMap(({ functionName, ranges: [{ startOffset, endOffset, count }] }, index) => {
    // V8 also lists the file itself, and the initialisers of a class's fields.
    const isFile = index === 0 && startOffset === 0 && endOffset >= text.length;
    const found = byEnd.get(endOffset)?.find(({ node }) => node.start >= startOffset);
    if (count === 0 || isFile || !found || functionName.startsWith('<')) return [];
    const { node, parent } = found;
    if (isInlineCallback(node, parent)) return [];
    const offsets = [(node.id ?? node).start, startOffset];
    if (HOLDER.test(parent.type)) offsets.push((parent.key ?? parent.left?.property ?? parent).start);
    return [{ name: functionName, calls: count, places: offsets.map(locate) }];
  });
}

/** The functions of the files below `root` that ran. `places` are the lines on which each, or its name, begins. */
function functionsThatRan(coverageFolder, root) {
  const [mainThread] = fs.readdirSync(coverageFolder).filter((name) => name.endsWith('-0.json'));
  const { result } = JSON.parse(fs.readFileSync(path.join(coverageFolder, mainThread), 'utf8'));
  const scripts = result.filter(({ url }) => url.startsWith(`${pathToFileURL(root).href}/`));
  return scripts.flatMap(({ url, functions }) => functionsIn(fileURLToPath(url), functions));
}

/** The functions that none of `seen` stands for. One that was seen counts only once, also where several share a line. */
function missedOf(functions, seen) {
  const left = new Map();
  for (const { file, line } of seen) left.set(`${file}:${line}`, (left.get(`${file}:${line}`) ?? 0) + 1);
  return functions.filter(({ places }) => {
    const place = places.find((one) => left.get(one) > 0);
    if (place) left.set(place, left.get(place) - 1);
    return !place;
  });
}

module.exports = { functionsThatRan, missedOf };
