import path = require('node:path');

/** A path as short as it can be written from the working directory. */
export function shortPath(file: string): string {
  try {
    const relative = path.isAbsolute(file) ? path.relative(process.cwd(), file) : file;
    return relative === '' || relative.startsWith('..') ? file : relative;
  } catch {
    return file;
  }
}
