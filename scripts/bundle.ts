// The last step of the build: one file for the agent, and one for the report's page.
import fs = require('node:fs');
import path = require('node:path');
import { type BuildOptions, buildSync } from 'esbuild';

const ROOT = path.join(__dirname, '..');
const COMMON: BuildOptions = { absWorkingDir: ROOT, bundle: true, logLevel: 'warning' };

// Node takes longer to find and open a hundred small files than to run them. A module that the source requires inside
// a function still runs only then.
buildSync({
  ...COMMON,
  entryPoints: ['src/agent/start.ts'],
  outfile: 'dist/bundle/agent.js',
  platform: 'node',
  target: 'node20.19',
  packages: 'external',
});

// The library's licence asks to travel with each copy.
const licence = fs.readFileSync(path.join(require.resolve('d3-hierarchy'), '../../LICENSE'), 'utf8');
buildSync({
  ...COMMON,
  entryPoints: ['src/report/page/main.ts'],
  outfile: 'dist/bundle/page.js',
  // A browser turns CRLF into LF before it checks the script's hash.
  banner: { js: `/* d3-hierarchy\n${licence.replaceAll('\r\n', '\n')}*/` },
});
