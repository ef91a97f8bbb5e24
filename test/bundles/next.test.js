// A stand-in for a build of Next.js, which is too slow to make here: chunks with index maps that share a module, a
// loader of modules, and a server that leaves the route on the request.
const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const esbuild = require('esbuild');
const { readThread } = require('../../dist/recording/reader.js');
const { openRecording } = require('../../dist/recording/recording.js');
const { CLIENT, traced } = require('../boundaries/support.js');
const { createApp, run, writeFiles } = require('../support/app.js');

const SOURCES = {
  'app/posts/[id]/page.jsx': `export default async function PostPage(id) {
  return <p>{await globalThis.getPost(id)}</p>;
}`,
  'app/api/route.js': `export const GET = async () => globalThis.getPost(0);`,
  'lib/posts.js': `async function getPost(id) {
  return globalThis.digest(id);
}
globalThis.getPost = getPost;`,
  'node_modules/hash/index.js': `function digestSlowly(id) {
  let sum = 0;
  const start = process.cpuUsage();
  while (process.cpuUsage(start).user < Number(process.env.BUSY_MICROSECONDS ?? 0))
    for (let n = 0; n < 1e6; n++) sum ^= n;
  return 'post ' + id + sum;
}
globalThis.digest = digestSlowly;`,
};

const SERVER = `const http = require('node:http');
const load = require('../../.next/server/runtime.js');
globalThis.React = { createElement: (tag, props, text) => text };
const server = http.createServer(async (request, response) => {
  const isPost = request.url.startsWith('/posts/');
  const { default: page, GET } = load(isPost ? './page.js' : './route.js');
  const definition = { pathname: isPost ? '/posts/[id]' : '/api' };
  request[Symbol.for('NextInternalRequestMeta')] = { match: { definition } };
  response.end(await (page ?? GET)('a'));
});
require('../../client.js')(server, ['/posts/first', '/api']);`;

/** One line of minified modules, each in a function, with a section of the map for each. */
function chunkOf(name, files) {
  let code = 'module.exports=[';
  const sections = [];
  for (const file of files) {
    const sourcefile = `../../${encodeURI(file)}`;
    const options = { loader: 'jsx', format: 'cjs', minify: true, sourcemap: true, sourcefile };
    const built = esbuild.transformSync(SOURCES[file], options);
    code += 'module=>{';
    sections.push({ offset: { line: 0, column: code.length }, map: JSON.parse(built.map) });
    code += built.code.trim();
    sections.push({
      offset: { line: 0, column: code.length },
      map: { version: 3, sources: [], names: [], mappings: 'A' },
    });
    code += '},';
  }
  return {
    [`.next/server/${name}`]: `${code}];\n//# sourceMappingURL=${name}.map`,
    [`.next/server/${name}.map`]: { version: 3, sources: [], sections },
  };
}

function nextApp() {
  const shared = ['node_modules/hash/index.js', 'lib/posts.js'];
  return createApp({
    'package.json': { name: 'blog' },
    'heddle.json': { exclude: ['client.js'], aspects: [{ use: 'diagnose' }] },
    'client.js': CLIENT,
    'node_modules/next/start.js': SERVER,
    '.next/BUILD_ID': '1',
    '.next/server/runtime.js': `module.exports = function load(chunk) {
      const module = {};
      for (const factory of require(chunk)) factory(module);
      return module.exports;
    };\n//# sourceMappingURL=runtime.js.map`,
    '.next/server/runtime.js.map': {
      version: 3,
      sources: ['turbopack:///[turbopack]/runtime.ts'],
      sourcesContent: [''],
      mappings: 'AAAA',
    },
    ...chunkOf('page.js', [...shared, 'app/posts/[id]/page.jsx']),
    ...chunkOf('route.js', [...shared, 'app/api/route.js']),
  });
}

const START = { args: ['node_modules/next/start.js'] };

describe('a build of Next.js', () => {
  it("gives a tree for each request, named by its route, with the app's functions alone", () => {
    const { requests, nodes } = traced(nextApp(), START);
    expect(requests).to.deep.equal([
      'GET /posts/[id] 200 [app.posts.[id].page.PostPage [posts.getPost]]',
      'GET /api 200 [app.api.route.GET [posts.getPost]]',
    ]);
    expect(nodes.filter(({ kind }) => kind === 'call')).to.have.length(4);
  });

  it('has samples that name a bundled package and the function of the app that called it', () => {
    const dir = nextApp();
    run(dir, { ...START, env: { BUSY_MICROSECONDS: '100000' } });
    const recording = openRecording(path.join(dir, 'heddle-traces'));
    const stacks = [];
    readThread(recording, recording.threads[0], { sample: ({ frames }) => stacks.push(frames) });
    const [leaf, caller] = stacks.find(([{ name }]) => name === 'digestSlowly');
    expect(leaf).to.include({ kind: 'library', package: 'hash', file: path.join(dir, 'node_modules/hash/index.js') });
    expect(caller).to.include({ kind: 'app', name: 'posts.getPost', file: path.join(dir, 'lib/posts.js'), line: 1 });
  });

  it('is not woven without its maps, and one message says how to get them', () => {
    const dir = nextApp();
    for (const name of ['runtime.js', 'page.js', 'route.js']) {
      const file = path.join(dir, '.next/server', name);
      fs.rmSync(`${file}.map`);
      writeFiles(dir, { [`.next/server/${name}`]: fs.readFileSync(file, 'utf8').replace(/\/\/# .*/, '') });
    }
    const { requests, stderr } = traced(dir, START);
    expect(requests).to.deep.equal(['GET /posts/[id] 200', 'GET /api 200']);
    expect(stderr.match(/serverSourceMaps: true/g)).to.have.length(1);
  });
});
