// Tells what Heddle loads for itself, at any time, from what the app loads.
import Module = require('node:module');
import path = require('node:path');

const OWN_FOLDERS = ['dist', 'agent'].map((name) => path.join(__dirname, '../..', name) + path.sep);

let depth = 0;

export function isOwnFile(file: string): boolean {
  return OWN_FOLDERS.some((folder) => file.startsWith(folder));
}

export function isLoadingOwn(): boolean {
  return depth > 0;
}

/** Whatever this module requires from now on counts as Heddle's own. */
export function markOwn(module: NodeJS.Module): void {
  module.require = (id: string): unknown => {
    depth++;
    try {
      return Module.prototype.require.call(module, id);
    } finally {
      depth--;
    }
  };
}
