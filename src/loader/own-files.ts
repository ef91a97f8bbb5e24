import path = require('node:path');

const [BUILD, AGENT] = ['dist', 'agent'].map((name) => path.join(__dirname, '../..', name) + path.sep);

export function isOwnFile(file: string): boolean {
  return file.startsWith(BUILD!) || file.startsWith(AGENT!);
}
