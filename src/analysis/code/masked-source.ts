// Takes the secrets out of a file's text, and leaves its lines where they are.
import type * as Oxc from 'oxc-parser';
import { isFunction, type Parsed, walk } from '../../source/parse.js';
import { bare, chainOf, lastNameOf, textOf } from '../../source/syntax.js';
import { MASK } from '../../values/json.js';
import { createNameTest } from '../../values/secret-names.js';
import { maskText } from '../../values/secret-text.js';

const TAKES_KEY = /^(sign|verify|createHmac|create(De)?[cC]ipheriv|encrypt|decrypt|cookieParser|login|authenticate)$/;
/** Algorithms, encodings, paths and statements stand beside secrets without being any. */
const HARMLESS =
  /^(|sha-?\d+|md5|hex|utf-?8|base64(url)?|[HR]S\d{3}|aes-[\w-]+|\/[a-z/:-]*|(select|insert|update|delete) [^]*)$/i;
const MAX_TEXT_LENGTH = 2000;

const isSecret = createNameTest([]);

function suggestsSecret(node: Oxc.Node): boolean {
  const names = chainOf(node)?.slice(-2) ?? [textOf(node) ?? lastNameOf(bare(node)) ?? ''];
  return names.some((name) => !/\s/.test(name) && (isSecret(name) || TAKES_KEY.test(name)));
}

/** What a node says of the values in it: the name that it gives them, or what it passes or compares them with. */
function neighboursIn(node: Oxc.Node, isText: boolean): Oxc.Node[] {
  switch (node.type) {
    case 'Property':
    case 'PropertyDefinition':
      return [node.key];
    case 'VariableDeclarator':
    case 'TSEnumMember':
      return [node.id];
    case 'AssignmentExpression':
    case 'AssignmentPattern':
    case 'BinaryExpression':
    case 'LogicalExpression':
      return [node.left, node.right];
    case 'CallExpression':
    case 'NewExpression':
      return isText ? [node.callee, ...node.arguments] : [];
    default:
      return [];
  }
}

function standsForSecret(literal: Oxc.Node, parents: Map<Oxc.Node, Oxc.Node | undefined>, isText: boolean): boolean {
  for (let node = parents.get(literal); node && !isFunction(node); node = parents.get(node)) {
    if (node.type === 'Property' && node.key === literal) return false;
    if (neighboursIn(node, isText).some((one) => one !== literal && suggestsSecret(one))) return true;
    // A number is a secret only by the name that it is given.
    if (!isText && node.type !== 'LogicalExpression') return false;
  }
  return false;
}

/** Only the part from `start` to `end` is masked, and returned. */
export function maskedSource(text: string, { program, comments }: Parsed, start: number, end: number): string {
  const edits: { start: number; end: number; text: string }[] = [];
  const parents = new Map<Oxc.Node, Oxc.Node | undefined>();

  function mask(from: number, to: number, isWhollySecret: boolean): void {
    const written = text.slice(from, to);
    const isHidden = written.length > MAX_TEXT_LENGTH || (isWhollySecret && !HARMLESS.test(written));
    const shown = isHidden ? MASK : maskText(written, isSecret, false);
    if (shown === written) return;
    const breaks = (one: string): number => one.split(/\r\n?|[\n\u2028\u2029]/).length;
    edits.push({ start: from, end: to, text: shown + '\n'.repeat(Math.max(breaks(written) - breaks(shown), 0)) });
  }

  walk(program, (node, parent) => {
    if (node.end < start || node.start > end) return false;
    parents.set(node, parent);
    if (node.type === 'TemplateElement') {
      // In TypeScript's tree, the range holds the delimiters too.
      const from = text.startsWith(node.value.raw, node.start) ? node.start : node.start + 1;
      const to = from === node.start ? node.end : node.end - (node.tail ? 1 : 2);
      mask(from, to, standsForSecret(node, parents, true));
    } else if (node.type === 'Literal') {
      const isText = typeof node.value === 'string';
      if (isText) mask(node.start + 1, node.end - 1, standsForSecret(node, parents, true));
      else if (typeof node.value === 'number') mask(node.start, node.end, standsForSecret(node, parents, false));
    }
    return true;
  });
  for (const comment of comments)
    if (comment.end >= start && comment.start <= end) mask(comment.start, comment.end, false);

  let [masked, copied] = ['', start];
  for (const edit of edits.sort((a, b) => a.start - b.start)) {
    // Of a literal that begins before the part, only the line breaks within the part are kept.
    const rest = edit.start < start ? MASK + text.slice(start, edit.end).replace(/.+/g, '') : edit.text;
    masked += text.slice(copied, Math.max(edit.start, copied)) + rest;
    copied = Math.max(edit.end, copied);
  }
  return masked + text.slice(copied, end);
}
