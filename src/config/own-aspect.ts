// `"use": "cache"` may mean the user's `cache.js`, as it did before there was a built-in of that name.
import path = require('node:path');
import { readText } from '../system/intrinsics.js';
import { isBuiltIn } from './description.js';

/** What may follow the path of an aspect's module. */
export const ASPECT_EXTENSIONS = ['', '.js', '.cjs', '.mjs', '.ts', '.cts', '.mts', '/index.js'];

/** These have always meant the built-in. */
const RESERVED = ['log', 'trace', 'stats', 'otel'];
/** An app may well have a `cache.js` that is no aspect, and that must not be loaded to find out. */
const HAS_ADVICE =
  /(?:^|[{,;.]|\b(?:async|function|const))\s*(?:before|around|after(?:Returning|Throwing)?)\s*[(=:,}]|\bAspect\)?\(/m;
const COMMENT = /^\s*(?:\/\/.*|\/\*[^]*?\*\/)/gm;

/** `./cache` for `cache`, if the folder has an aspect of that name. Any other `use` stays as it is. */
export function preferOwnAspect(use: string, dir: string): string {
  if (!isBuiltIn(use) || RESERVED.includes(use)) return use;
  const texts = ASPECT_EXTENSIONS.map((extension) => readText(path.join(dir, use + extension)) ?? '');
  return texts.some((text) => HAS_ADVICE.test(text.replace(COMMENT, ''))) ? `./${use}` : use;
}
