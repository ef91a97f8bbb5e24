import path = require('node:path');

const OWN_FOLDERS = ['dist', 'agent'].map((name) => path.join(__dirname, '../..', name) + path.sep);

export function isOwnFile(file: string): boolean {
  return OWN_FOLDERS.some((folder) => file.startsWith(folder));
}
