const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const esbuild = require('esbuild');
const { compile, createApp, run, runUnchanged, spyOn, writeFiles } = require('../support/app.js');

const SOURCE = `// The last line of code prints where it stands.
export function find(id: number): string {
  return String(id);
}
export const where = (): void => console.log(new Error().stack!.split('\\n')[1]);
`;

const SIGNATURE_SPY = `exports.before = ({ signature }) => {
  process._rawDebug('> ' + signature + ' ' + require('node:path').relative('.', signature.file) + ':' + signature.line);
};`;

const appIn = (folders) =>
  createApp({
    ...Object.fromEntries(folders.map((folder) => [`src/${folder}/page.ts`, SOURCE])),
    'spy.cjs': SIGNATURE_SPY,
    'app.js': `for (const folder of ${JSON.stringify(folders)}) {
        const page = require('./dist/' + folder + '/page.js');
        page.find(1);
        page.where();
      }`,
    'heddle.json': spyOn('execution(String *(Long)) || execution(* where())'),
  });

function build(dir, options) {
  const settings = { outdir: 'dist', outbase: 'src', format: 'cjs', sourcemap: true, ...options };
  esbuild.buildSync({ absWorkingDir: dir, entryPoints: ['src/**/*.ts'], ...settings });
}

const hitsIn = (folder) => [
  `string ${folder}.page.find(number) src/${folder}/page.ts:2`,
  `void ${folder}.page.where() src/${folder}/page.ts:5`,
];

const MAPPED = { args: ['--enable-source-maps', 'app.js'] };

describe('a source map whose sources are percent-encoded', () => {
  const FOLDERS = ['crème', '[slug]', 'my shop', '50%'];

  for (const [title, options] of [
    ['with the sources inside', {}],
    ['with the sources on disk', { sourcesContent: false }],
    ['inline', { sourcemap: 'inline' }],
  ]) {
    it(`gives types and lines, and leaves the app's stack traces as they are, ${title}`, () => {
      const dir = appIn(FOLDERS);
      build(dir, options);
      expect(runUnchanged(dir, MAPPED).hits).to.deep.equal(FOLDERS.flatMap(hitsIn));
    });
  }

  it('lets exclude name the source', () => {
    const dir = appIn(FOLDERS);
    build(dir);
    const exclude = ['src/crème/**', 'src/[[]slug]/**', 'src/my shop/**'];
    writeFiles(dir, { 'heddle.json': spyOn('execution(* find(..)) || execution(* where())', { exclude }) });
    expect(run(dir).hits).to.deep.equal(hitsIn('50%'));
  });

  it("is told from tsc's, where a % is part of a folder's name", () => {
    const dir = appIn(['%5Fprivate', '50%']);
    compile(dir);
    expect(run(dir).hits).to.deep.equal(['%5Fprivate', '50%'].flatMap(hitsIn));
  });
});

describe('an index map', () => {
  /** Puts a line before the built file, and its map into the second section of an index. */
  function appWithIndex(rest) {
    const dir = appIn(['crème']);
    build(dir);
    const file = path.join(dir, 'dist/crème/page.js');
    const map = JSON.parse(fs.readFileSync(`${file}.map`, 'utf8'));
    map.sources = rest.sources
      ? [require('node:url').pathToFileURL(path.join(dir, 'src/crème/page.ts')).href]
      : map.sources;
    const sections = [
      { offset: { line: 0, column: 0 }, map: { ...map, mappings: 'AAAA' } },
      { offset: { line: 1, column: 0 }, map },
    ];
    fs.writeFileSync(file, `'use strict';\n${fs.readFileSync(file, 'utf8')}`);
    fs.writeFileSync(`${file}.map`, JSON.stringify({ version: 3, sections, ...rest }));
    return dir;
  }

  const withoutColumns = (text) => text.replace(/:\d+\)/g, ')');

  it('gives types and lines, and stays unknown to Node', () => {
    const dir = appWithIndex({});
    const { hits, stdout } = run(dir, MAPPED);
    expect(hits).to.deep.equal(hitsIn('crème'));
    expect(withoutColumns(stdout)).to.equal(withoutColumns(run(dir, { ...MAPPED, agent: false }).stdout));
  });

  it("leaves the app's stack traces as they are where Node follows it", () => {
    const { hits, stdout } = runUnchanged(appWithIndex({ sources: [] }), MAPPED);
    expect(hits).to.deep.equal(hitsIn('crème'));
    expect(stdout).to.include('page.ts:5:');
  });
});
