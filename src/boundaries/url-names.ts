// Names a URL so that all requests of one kind share the name, and none of their values shows in it.
import { MASK } from '../values/json.js';

const MAX_SEGMENTS = 12;

/** A number, a long word with a digit such as a UUID, a very long word, or anything with unusual characters. */
const VALUE = /^(?:[\d.-]+$|(?=[^.]*\d)[^.]{8}|[^]{40}|.*[^\w.~$:*-])/;

/** `/users/:id/posts` for `/users/42/posts?page=2`. The URL must have been masked. */
export function pathWithIds(url: string): string {
  const segments = pathOf(url).split('/', MAX_SEGMENTS + 2);
  const named = segments.map((segment) => (isValue(segment) ? ':id' : segment));
  return (segments.length > MAX_SEGMENTS + 1 ? named.with(-1, '…') : named).join('/');
}

/** `/admin/pages/:slug` for `/pages/:slug` and `/admin/pages/home`: a mounted app may not know where it is mounted. */
export function withMount(route: string, url: string): string {
  if (slashesIn(url) <= slashesIn(route) && !route.endsWith('/')) return route;
  const [parts, segments] = [route, pathOf(url)].map((path) => path.split('/').filter(Boolean)) as [string[], string[]];
  const missing = segments.length - parts.length;
  const fits = (part: string, index: number): boolean => /^:\w+$/.test(part) || part === segments[missing + index];
  if (missing <= 0 || !parts.every(fits)) return route;
  return [pathWithIds(`/${segments.slice(0, missing).join('/')}`), ...parts].join('/');
}

function slashesIn(text: string): number {
  let count = 0;
  for (let at = text.indexOf('/'); at >= 0; at = text.indexOf('/', at + 1)) count++;
  return count;
}

/** Whether a part of a path looks like an id or another value, rather than a word of the program's. */
export function isValue(segment: string): boolean {
  return VALUE.test(segment) || segment.includes(MASK);
}

/** A proxy is sent the whole address. */
export function pathOf(url: string): string {
  return url.replace(/^\w+:\/\/[^/?#]*|[?#][^]*/g, '') || '/';
}
