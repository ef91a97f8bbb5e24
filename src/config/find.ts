import fs = require('node:fs');
import path = require('node:path');

export const CONFIGURATION_NAME = 'heddle.json';

const WRITABLE_BY_OTHERS = 0o002;

/**
 * Looks for the configuration: `HEDDLE_CONFIG`, or else the nearest one at or above each folder in turn.
 * `say` is told of each file that is passed over because another user could have planted it.
 */
export function findConfiguration(
  folders: readonly string[],
  say: (headline: string, hint: string) => void,
): string | undefined {
  const named = process.env.HEDDLE_CONFIG;
  if (named) return path.resolve(named.replaceAll('\\', '/'));
  for (const start of folders) {
    for (let dir = start, last = ''; dir !== last; last = dir, dir = path.dirname(dir)) {
      const file = path.join(dir, CONFIGURATION_NAME);
      if (!fs.existsSync(file)) continue;
      if (!mayBePlanted(file)) return file;
      say(
        `passed over ${file}: it is another user's, in a folder that anyone can write to`,
        'to use it, name it in HEDDLE_CONFIG',
      );
    }
  }
  return undefined;
}

/** A configuration runs code. The link counts as well as its target, since either could be the stranger's. */
function mayBePlanted(file: string): boolean {
  const user = process.geteuid?.();
  if (user === undefined) return false;
  return [file, fs.realpathSync(file)].some((one) => {
    const { uid } = fs.lstatSync(one);
    return uid !== user && uid !== 0 && (fs.statSync(path.dirname(one)).mode & WRITABLE_BY_OTHERS) !== 0;
  });
}
