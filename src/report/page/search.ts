import { memoize } from '../../system/memo.js';
import type { Request } from './data.js';
import { report, startOf } from './report.js';

type Test = (request: Request) => boolean;

/** The local time of day, as `14:03:07`. */
export function clockOf(request: Request): string {
  return startOf(request).toTimeString().slice(0, 8);
}

const textOf = memoize((request: Request): string => {
  const { method, url = '', error = '' } = request;
  return `${report.methods[method]!.name} ${url} ${clockOf(request)} ${error}`.toLowerCase();
});

function testOf(word: string): Test {
  const [, sign, amount, unit] = /^([<>])(\d+(?:\.\d+)?)(ms|s)?$/.exec(word) ?? [];
  const limit = Number(amount) * (unit === 's' ? 1000 : 1);
  if (sign) return ({ time }) => (sign === '>' ? time > limit : time < limit);
  const [, prefix, digits] = /^(status:)?([1-5])(?:\d\d|xx)$/.exec(word) ?? [];
  const wanted = word.slice(-3).replace('xx', '');
  const hasStatus: Test = ({ status }) => digits !== undefined && `${status}`.startsWith(wanted);
  return prefix ? hasStatus : (request) => hasStatus(request) || textOf(request).includes(word);
}

/** Every word must hold: `>100ms` or `<2s` for the duration, `404`, `5xx` or `status:500`, or any text. */
export function parseSearch(search: string): Test {
  const words = search.toLowerCase().replace(/([<>])\s*([\d.]+)\s*(?=m?s\b)/g, '$1$2');
  const tests = words.split(/\s+/).filter(Boolean).map(testOf);
  return (request) => tests.every((test) => test(request));
}
