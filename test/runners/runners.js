// The ways in which the tests of this folder run a project's own tests.
const fs = require('node:fs');
const path = require('node:path');
const { installPackages, usePackages } = require('../boundaries/services.js');
const { createApp, PROJECT, run } = require('../support/app.js');

const CLI = path.join(PROJECT, 'dist/cli/main.js');
const JEST = 'node_modules/jest/bin/jest.js';
const VITEST = 'node_modules/vitest/vitest.mjs';

/** The runners' own five seconds may not be enough on a loaded machine. */
const TIMEOUT_MS = 50_000;

const BABEL = { '\\.js$': ['babel-jest', { plugins: ['@babel/plugin-transform-modules-commonjs'] }] };
const SWC = {
  '\\.[jt]s$': [
    '@swc/jest',
    {
      jsc: {
        target: 'es2022',
        parser: { syntax: 'typescript', decorators: true },
        transform: { legacyDecorator: true },
      },
    },
  ],
};

function jest(group, transform, flags = []) {
  const configuration = {
    transform,
    cacheDirectory: '<rootDir>/.cache',
    moduleNameMapper: { '^(\\.\\.?/.*)\\.js$': '$1' },
    watchman: false,
    testTimeout: TIMEOUT_MS,
  };
  return { group, mocker: 'jest', args: [...flags, JEST, '--config', JSON.stringify(configuration)] };
}

function vitest(group, ...flags) {
  return {
    group,
    mocker: 'vi',
    args: [VITEST, 'run', '--globals', '--no-cache', `--testTimeout=${TIMEOUT_MS}`, ...flags],
  };
}

const RUNNERS = {
  'Jest 30': jest('runners', BABEL),
  'Jest 30 with SWC': jest('runners', SWC),
  'Jest 30 with ES modules': { ...jest('runners', {}, ['--experimental-vm-modules']), isModule: true },
  'Jest 29': jest('olderRunners', BABEL),
  'Vitest 4': vitest('runners'),
  'Vitest 4 with vmThreads': vitest('runners', '--pool=vmThreads'),
  'Vitest 3 with threads': vitest('olderRunners', '--pool=threads'),
};

/** Each run of a runner takes a second or two, so the `others` are tried only with EVERY_RUNNER=1. */
function casesOf(usual, others) {
  return process.env.EVERY_RUNNER ? [...usual, ...others] : usual;
}

/** Call it in `describe`. */
function useRunners() {
  for (const group of new Set(Object.values(RUNNERS).map((one) => one.group))) usePackages(group);
}

/**
 * A project with these files, whose tests a runner runs. `woven(...flags)` does that under `heddle run`, and `plain`
 * without it. `heddle(command, ...flags)` is for any other command.
 */
function createProject(name, files) {
  const { group, args, isModule } = RUNNERS[name];
  const dir = createApp({ 'package.json': { name: 'shop', type: isModule ? 'module' : undefined }, ...files }, [
    'heddle',
  ]);
  const modules = installPackages(group);
  for (const one of fs.readdirSync(modules).filter((entry) => /jest|vite|^@babel$|^@swc$/.test(entry)))
    fs.symlinkSync(path.join(modules, one), path.join(dir, 'node_modules', one), 'junction');
  const node = (all) => run(dir, { agent: false, args: all, env: { NO_COLOR: '1', CI: 'true' } });
  const heddle = (command, ...flags) => node([CLI, ...command, '--', process.execPath, ...args, ...flags]);
  return {
    dir,
    heddle,
    plain: (...flags) => node([...args, ...flags]),
    woven: (...flags) => heddle(['run'], ...flags),
  };
}

/** An aspect's first line, which gives it `note(text)`. A runner captures what its workers print, so notes go to a file. */
const NOTE = `const note = (text) => require('node:fs').appendFileSync(__dirname + '/notes.txt', text + '\\n');`;

function takeNotes(dir) {
  const file = path.join(dir, 'notes.txt');
  const notes = fs.existsSync(file) ? fs.readFileSync(file, 'utf8').trimEnd().split('\n') : [];
  fs.rmSync(file, { force: true });
  return notes;
}

module.exports = { NOTE, RUNNERS, casesOf, createProject, takeNotes, useRunners };
