// Names a URL so that all requests of one kind share the name, and none of their values shows in it.
import { MASK } from '../values/json.js';

const MAX_SEGMENTS = 12;

/** A number, a long word with a digit such as a UUID, a very long word, or anything with unusual characters. */
const VALUE = /^(?:[\d.-]+$|(?=[^.]*\d)[^.]{8}|[^]{40}|.*[^\w.~$:*-])/;

/** `/users/:id/posts` for `/users/42/posts?page=2`. The URL must have been masked. */
export function pathWithIds(url: string): string {
  const segments = pathOf(url).split('/', MAX_SEGMENTS + 2);
  const named = segments.map((segment) => (VALUE.test(segment) || segment.includes(MASK) ? ':id' : segment));
  return (segments.length > MAX_SEGMENTS + 1 ? named.with(-1, '…') : named).join('/');
}

/** A proxy is sent the whole address. */
export function pathOf(url: string): string {
  return url.replace(/^\w+:\/\/[^/?#]*|[?#][^]*/g, '') || '/';
}
