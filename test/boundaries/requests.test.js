const { expect } = require('chai');
const { heddle, jsonLines } = require('../recording/support.js');
const { createApp } = require('../support/app.js');
const { CLIENT, outline, traced, tracing } = require('./support.js');

const SLEEP = `const sleep = require('timers/promises').setTimeout;`;

describe('a request', () => {
  describe('to a plain server', () => {
    let result;
    before(() => {
      result = traced({
        'client.js': CLIENT,
        'app.js': `${SLEEP}
          async function find() { await sleep(30); return 'found'; }
          function parse(text) { return text.length; }
          function serve(request, response) {
            if (request.method === 'POST') {
              let text = '';
              request.on('data', (chunk) => (text += chunk)).on('end', () => response.end('' + parse(text)));
            } else if (request.url.startsWith('/fail')) response.writeHead(503).end();
            else find().then((text) => response.end(text));
          }
          require('./client.js')(require('http').createServer(serve), [
            '/users/42?token=hunter2hunter2&page=3',
            ['/orders/5f0c6b1e-8a1d-4c7e-9d55-0b1f2a3c4d5e/v2', { method: 'POST', body: 'x'.repeat(300000) }],
            '/fail/ada%40example.com',
          ]);`,
      });
    });

    it('is one tree, named by its path with ids, also where its body comes later', () => {
      expect(result.requests).to.deep.equal([
        'GET /users/:id 200 [app.serve [app.find]]',
        'POST /orders/:id/v2 200 [app.serve, app.parse]',
        'GET /fail/:id 503 [app.serve]',
      ]);
    });

    it('lasts until the response has ended, and has its URL without secrets', () => {
      const first = result.nodes.find(({ kind }) => kind === 'request');
      expect(first).to.include({ parent: null, url: '/users/42?token=[redacted]&page=3' });
      expect(first.duration).to.be.above(25);
      expect(JSON.stringify(result.nodes)).not.to.include('hunter2');
    });

    it('shows in tree and top', () => {
      const print = (command) => heddle([command], { cwd: result.dir }).stdout;
      expect(print('tree')).to.match(/▶ GET \/users\/:id 200\n.*└─ app\.serve\n/);
      expect(print('top')).to.match(/ GET \/fail\/:id\n/);
    });

    it("is a server span by OpenTelemetry's conventions, and an event for Chrome", () => {
      const exported = (format) => JSON.parse(heddle(['export', '--format', format], { cwd: result.dir }).stdout);
      const { spans } = exported('otlp').resourceSpans[0].scopeSpans[0];
      const attributesOf = (span) =>
        Object.fromEntries(span.attributes.map(({ key, value }) => [key, Object.values(value)[0]]));
      const failed = spans.find(({ name }) => name === 'GET /fail/:id');
      expect(failed).to.deep.include({ kind: 2, status: { code: 2 } });
      expect(attributesOf(failed)).to.include({ 'http.route': '/fail/:id', 'http.response.status_code': '503' });
      expect(attributesOf(spans.find(({ kind }) => kind === 3))).to.include({ 'server.address': '127.0.0.1' });
      const event = exported('chrome').traceEvents.find(({ name }) => name === 'GET /fail/:id');
      expect(event.args).to.include({ kind: 'request', status: 503 });
    });
  });

  it('is never mixed with another on a connection that is pipelined, aborted or upgraded', () => {
    const { requests, nodes } = traced({
      'client.js': `${SLEEP}
        module.exports = (server) => server.listen(0, '127.0.0.1', async () => {
          const connect = () => require('net').connect(server.address().port, '127.0.0.1').resume();
          const head = (line, more = '') => line + ' HTTP/1.1\\r\\nHost: a\\r\\n' + more + '\\r\\n';
          const { once } = require('events');
          const first = connect();
          first.write(head('GET /a') + head('GET /b'));
          await once(server, 'answered b');
          first.write(head('GET /socket', 'Connection: Upgrade\\r\\nUpgrade: chat\\r\\n'));
          await once(first, 'close');
          const second = connect();
          second.write(head('GET /never'));
          await once(server, 'request');
          second.destroy();
          server.close(() => console.log('closed'));
        });`,
      'app.js': `${SLEEP}
        const pages = { async a() { await sleep(20); }, async b() { await sleep(40); }, never: () => new Promise(() => {}) };
        function upgrade(request, socket) { socket.end(); }
        const server = require('http').createServer(async (request, response) => {
          await pages[request.url.slice(1)]();
          response.end(() => server.emit('answered ' + request.url.slice(1)));
        });
        require('./client.js')(server.on('upgrade', upgrade));`,
    });
    expect(requests).to.deep.equal(['GET /a 200 [pages.a]', 'GET /b 200 [pages.b]', 'GET /never [pages.never]']);
    expect(nodes.find(({ name }) => name === 'GET /never').duration).to.be.a('number');
    expect(nodes.find(({ name }) => name === 'app.upgrade').parent).to.equal(null);
  });

  it('is one tree on HTTP/2 too, among others on its connection', () => {
    const { requests } = traced({
      'client.js': `module.exports = (server) => server.listen(0, '127.0.0.1', async () => {
          const session = require('http2').connect('http://127.0.0.1:' + server.address().port);
          const post = (path) => session.request({ ':path': path, ':method': 'POST' }).end('body').toArray();
          console.log(String(await Promise.all([post('/a/1'), post('/b/2')])));
          session.close();
          server.close();
        });`,
      'app.js': `const pages = { a: () => 'A', b: () => 'B' };
        require('./client.js')(require('http2').createServer((request, response) => {
          request.resume().on('end', () => response.writeHead(201).end(pages[request.url[1]]()));
        }));`,
    });
    expect(requests).to.deep.equal(['POST /a/:id 201 [pages.a]', 'POST /b/:id 201 [pages.b]']);
  });

  it("is named by Express's route, through nested routers and apps, also when it fails", () => {
    const { requests, dir } = traced(
      {
        'client.js': CLIENT,
        'app.js': `const express = require('express');
          const [app, teams, members, admin] = [express(), express.Router(), express.Router(), express()];
          function show(request, response) { response.send('ok'); }
          members.get('/:name', show);
          members.get('/', () => { throw new Error('no list'); });
          teams.use('/:team/members', members);
          admin.get('/pages/:slug', show);
          app.get('/', show).use('/api/teams', teams).use('/admin', admin);
          app.use((error, request, response, next) => response.status(500).end());
          require('./client.js')(require('http').createServer(app), [
            '/', '/api/teams/red/members/ada', '/api/teams/members/members', '/admin/pages/home', '/nothing/7',
          ]);`,
      },
      { packages: ['express'] },
    );
    expect(requests).to.deep.equal([
      'GET / 200 [app.show]',
      'GET /api/teams/:team/members/:name 200 [app.show]',
      'GET /api/teams/:team/members 500',
      'GET /admin/pages/:slug 200 [app.show]',
      'GET /nothing/:id 404',
    ]);
    const named = jsonLines(heddle(['tree', '--json'], { cwd: dir }).stdout).map(({ name }) => name);
    expect(named).to.include('GET /admin/pages/:slug');
    heddle(['report'], { cwd: dir });
    const page = require('node:fs').readFileSync(`${dir}/heddle-report.html`, 'utf8');
    expect(page).to.include('GET /admin/pages/:slug').and.not.to.include('"GET /admin/pages/home');
  });

  it('is kept by slowerThan if it is slow, however quick its calls are', () => {
    const { requests } = traced({
      'heddle.json': tracing({ slowerThan: 1000 }),
      'client.js': CLIENT,
      'app.js': `function serve(request, response) { setTimeout(() => response.end(), request.url === '/slow' ? 1050 : 0); }
        require('./client.js')(require('http').createServer(serve), ['/quick', '/slow']);`,
    });
    expect(requests).to.deep.equal(['GET /slow 200 [app.serve]']);
  });

  it('does not count as its own the time of a handler that outlasts its middleware', () => {
    const { nodes, stderr } = traced({
      'heddle.json': tracing({ print: true }),
      'client.js': CLIENT,
      'app.js': `${SLEEP}
        async function handle(response) { await sleep(300); response.end(); }
        async function authorise(request, response) { await null; handle(response); }
        require('./client.js')(require('http').createServer(authorise), ['/']);`,
    });
    const { duration, self } = nodes.find(({ kind }) => kind === 'request');
    expect(duration - self).to.be.above(295);
    const [, time, printedSelf, unit] = /(\S+) ms +(\S+) (ms|µs) +▶ GET \/ 200/.exec(stderr);
    expect(time - printedSelf / (unit === 'ms' ? 1 : 1000)).to.be.above(290);
  });

  it('is sampled whole', () => {
    const { requests } = traced({
      'heddle.json': tracing({ sample: 0.5 }),
      'client.js': CLIENT,
      'app.js': `function late(response) { response.end(); }
        function serve(request, response) { setImmediate(late, response); }
        require('./client.js')(require('http').createServer(serve), Array(40).fill('/'));`,
    });
    expect(requests.length).to.be.within(1, 39);
    expect([...new Set(requests)]).to.deep.equal(['GET / 200 [app.serve [app.late]]']);
  });

  it('is printed by heddle run --trace', () => {
    const dir = createApp({
      'package.json': {},
      'client.js': CLIENT,
      'app.js': `require('./client.js')(require('http').createServer((request, response) => response.end()), ['/a/1']);`,
    });
    const { stderr } = heddle(['run', '--trace', 'app', '--', process.execPath, 'app.js'], { cwd: dir });
    expect(stderr).to.match(/▶ GET \/a\/:id 200\n.*└─ app\.\$createServer\n/);
  });
});

describe('an outgoing call', () => {
  let nodes;
  before(() => {
    ({ nodes } = traced({
      'client.js': `module.exports = (work) => {
          const server = require('http').createServer((request, response) => {
            response.writeHead(request.url.includes('missing') ? 404 : 200).write('a');
            setTimeout(() => response.end('b'), 40);
          });
          server.listen(0, '127.0.0.1', async () => {
            const { port } = server.address();
            await work('http://127.0.0.1:' + port, () => new Promise((done) => server.close(done).closeAllConnections()));
          });
        };`,
      'app.js': `const http = require('http');
        async function fetched(origin) { return (await fetch(origin + '/rates/42?api_key=hunter2hunter2')).text(); }
        function read(response) { return response.toArray(); }
        function got(origin) {
          const address = origin.replace('//', '//ada:hunter2@') + '/missing/7';
          return new Promise((done, fail) => http.get(address, (response) => done(read(response))).on('error', fail));
        }
        require('./client.js')(async (origin, close) => {
          console.log(await fetched(origin), '' + (await got(origin)), '' + (await got(origin)));
          await close();
          http.globalAgent.destroy();
          for (const call of [fetched, got]) console.log(await call(origin).catch((error) => error.name));
        });`,
    }));
  });

  it('stands under its caller, through fetch and node:http, also on a connection that is used again', () => {
    expect(nodes.filter(({ kind, parent }) => kind === 'call' && !parent).map(outline)).to.deep.equal([
      'app.fetched [GET 127.0.0.1/rates/:id 200]',
      'app.got [GET 127.0.0.1/missing/:id 404, app.read]',
      'app.got [GET 127.0.0.1/missing/:id 404, app.read]',
      'app.fetched [GET 127.0.0.1/rates/:id]',
      'app.got [GET 127.0.0.1/missing/:id]',
    ]);
  });

  it('lasts until its body has ended, or has the error that ended it', () => {
    const calls = nodes.filter(({ kind }) => kind === 'http');
    for (const { duration } of calls.slice(0, 3)) expect(duration).to.be.above(35);
    for (const { error } of calls.slice(3)) expect(error.message).to.be.a('string').and.not.empty;
  });

  it('shows no credential', () => {
    expect(JSON.stringify(nodes)).not.to.include('hunter2');
  });
});
