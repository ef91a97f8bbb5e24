// Heddle's code runs from its compiled files or from the agent's bundle, so its paths are taken from the package's root.
import path = require('node:path');

/** This file and the bundle both stand two folders beneath it. */
const ROOT = path.join(__dirname, '../..') + path.sep;
const SEPARATOR = path.sep;

/** The file at a path in Heddle's package, such as `dist/cli/main.js`. */
export function ownFile(name: string): string {
  return ROOT + name.replaceAll('/', SEPARATOR);
}

const [BUILD, AGENT] = [ownFile('dist/'), ownFile('agent/')];

export function isOwnFile(file: string): boolean {
  return file.startsWith(BUILD) || file.startsWith(AGENT);
}
