import path = require('node:path');
import url = require('node:url');
import { existsSync, readdirSync } from '../system/intrinsics.js';
import { causeOf } from '../system/messages.js';
import type { Fault } from './fault.js';

/** Resolves a path from a configuration: `\` separates like `/`, and accents match however the disk spells them. */
export function resolvePath(dir: string, written: string, fault: (message: string, hint: string) => Fault): string {
  if (!written.startsWith('file:')) return onDisk(path.resolve(dir, written.replaceAll('\\', '/')));
  try {
    return onDisk(url.fileURLToPath(written));
  } catch (error) {
    throw fault(`"${written}" is not the URL of a file: ${causeOf(error)}`, 'write a path, relative to this file');
  }
}

function onDisk(file: string): string {
  if (/^[ -~]*$/.test(file) || existsSync(file)) return file;
  const dir = onDisk(path.dirname(file));
  const name = path.basename(file).normalize();
  let names: string[] = [];
  try {
    names = readdirSync(dir);
  } catch {
    // The folder is yet to be made, so any spelling will do.
  }
  const same = names.find((other) => other.normalize() === name);
  // A module may be named without its extension.
  const stem = names.map((other) => path.parse(other).name).find((other) => other.normalize() === name);
  return path.join(dir, same ?? stem ?? name);
}
