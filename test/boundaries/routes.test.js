const { execFileSync } = require('node:child_process');
const { expect } = require('chai');
const { createApp } = require('../support/app.js');
const { usePackages } = require('./services.js');
const { CLIENT, traced, tracing } = require('./support.js');

/** The names of an app's requests, with their statuses. */
function namesIn(dir, options) {
  const { nodes, messages } = traced(dir, options);
  expect(messages.filter((line) => /cannot|left out/.test(line))).to.deep.equal([]);
  return nodes.filter(({ kind }) => kind === 'request').map(({ name, status }) => `${name} ${status}`);
}

const appWith = (files, packages) => createApp({ 'heddle.json': tracing(), 'client.js': CLIENT, ...files }, packages);

describe('the route of a request', () => {
  const link = usePackages('routes');
  const linkOlder = usePackages('olderRoutes');

  for (const [title, linker, router] of [
    ['Koa 3 with @koa/router', link, '@koa/router'],
    ['Koa 2 with koa-router', linkOlder, 'koa-router'],
  ]) {
    it(`is found in ${title}, nested, prefixed, mounted or refused`, () => {
      const dir = appWith({
        'app.js': `const Koa = require('koa');
          const Router = require('${router}');
          const [app, api, members, pages] = [new Koa(), new Router({ prefix: '/api' }), new Router(), new Router()];
          function show(context) { context.body = 'ok'; }
          function guard(context, next) { return context.query.refuse ? (context.status = 401) : next(); }
          members.use(guard).get('/me', show).get('/:name', show);
          api.use('/teams/:team/members', members.routes());
          pages.get('/pages/:slug', show);
          app.use(api.routes()).use(api.allowedMethods()).use(require('koa-mount')('/admin', pages.routes()));
          require('./client.js')(require('http').createServer(app.callback()), [
            '/api/teams/red/members/ada',
            '/api/teams/red/members/me',
            '/api/teams/red/members/ada?refuse=1',
            ['/api/teams/red/members/ada', { method: 'PUT' }],
            '/admin/pages/home',
            '/nothing/7',
          ]);`,
      });
      expect(namesIn(link(linker(dir, ['koa', router]), ['koa-mount']))).to.deep.equal([
        'GET /api/teams/:team/members/:name 200',
        'GET /api/teams/:team/members/me 200',
        'GET /api/teams/:team/members/:name 401',
        'PUT /api/teams/:team/members/:name 405',
        'GET /admin/pages/:slug 200',
        'GET /nothing/:id 404',
      ]);
    });
  }

  const IMPORTS = `import { Hono } from 'hono';
    import { createAdaptorServer } from '@hono/node-server';
    import ask from './client.js';`;
  const REQUIRES = `const { Hono } = require('hono');
    const { createAdaptorServer } = require('@hono/node-server');
    const ask = require('./client.js');`;
  for (const [title, linker, file, head] of [
    ['Hono 5 as an ES module', link, 'app.mjs', IMPORTS],
    ['Hono 4 as an ES module', linkOlder, 'app.mjs', IMPORTS],
    ['Hono 4 as CommonJS', linkOlder, 'app.js', REQUIRES],
  ]) {
    it(`is found in ${title}, with route() and basePath, with and without middleware`, () => {
      const dir = appWith({
        [file]: `${head}
          const [app, members] = [new Hono().basePath('/api'), new Hono()];
          function show(context) { return context.text('ok'); }
          async function guard(context, next) { return context.req.query('refuse') ? context.text('no', 401) : next(); }
          members.use(guard).get('/me', show).get('/:name', show);
          app.get('/pages/:slug', show).route('/teams/:team', members);
          app.get('/copies/:slug', () => app.request('/api/pages/home'));
          ask(createAdaptorServer(app), [
            '/api/pages/home', '/api/pages/caf%C3%A9', '/api/copies/home',
            '/api/teams/red/ada', '/api/teams/red/me', '/api/teams/red/ada?refuse=1', '/nothing/7',
          ]);`,
      });
      expect(namesIn(linker(dir, ['hono', '@hono/node-server']), { args: [file] })).to.deep.equal([
        'GET /api/pages/:slug 200',
        'GET /api/pages/:slug 200',
        'GET /api/copies/:slug 200',
        'GET /api/teams/:team/:name 200',
        'GET /api/teams/:team/me 200',
        'GET /api/teams/:team/:name 401',
        'GET /nothing/:id 404',
      ]);
    });
  }

  for (const [major, linker] of [
    [5, link],
    [4, linkOlder],
  ]) {
    it(`is found in Fastify ${major}, with prefixes, also when a hook refuses the request`, () => {
      const dir = appWith({
        'app.js': `const app = require('fastify')();
          async function show(request) { return Object.keys(request).join(); }
          async function members(scope) { scope.get('/:name', show); }
          app.addHook('onRequest', async (request, reply) => request.query.refuse && reply.code(401).send());
          app.register(async (teams) => {
            teams.setNotFoundHandler((request, reply) => reply.code(404).send());
            teams.register(members, { prefix: '/:team/members' });
          }, { prefix: '/teams' });
          app.ready(() => require('./client.js')(app.server, [
            '/teams/red/members/ada', '/teams/red/members/ada?refuse=1', '/teams/7', '/nothing/7',
          ]));`,
      });
      expect(namesIn(linker(dir, ['fastify']))).to.deep.equal([
        'GET /teams/:team/members/:name 200',
        'GET /teams/:team/members/:name 401',
        'GET /teams/:id 404',
        'GET /nothing/:id 404',
      ]);
    });
  }

  it('is found in Express 4, also when an error leaves a mounted app', () => {
    const dir = appWith({
      'app.js': `const express = require('express');
        const [app, teams, members, admin] = [express(), express.Router(), express.Router(), express()];
        function show(request, response) { response.send('ok'); }
        members.get('/:name', show);
        teams.use('/:team/members', members);
        admin.get('/pages/:slug', show).get('/broken/:slug', () => { throw new Error('broken'); });
        app.use('/api/teams', teams).use('/admin', admin).use(express.Router().use('/staff', express().get('/:name', show)));
        app.use((error, request, response, next) => response.status(500).end());
        require('./client.js')(require('http').createServer(app), [
          '/api/teams/red/members/ada', '/admin/pages/home', '/admin/broken/home', '/staff/ada', '/api/teams/%zz/members/7',
        ]);`,
    });
    expect(namesIn(linkOlder(dir, ['express']))).to.deep.equal([
      'GET /api/teams/:team/members/:name 200',
      'GET /admin/pages/:slug 200',
      'GET /admin/broken/:slug 500',
      'GET /staff/:name 200',
      'GET /api/teams/:id/members/:id 500',
    ]);
  });

  it('is found in NestJS, with its global prefix', () => {
    const files = {
      'app.mjs': `import 'reflect-metadata';
        import { Controller, Get, Module } from '@nestjs/common';
        import { NestFactory } from '@nestjs/core';
        import ask from './client.js';
        class Users { show() { return 'ok'; } }
        class App {}
        Get(':name')(Users.prototype, 'show', Object.getOwnPropertyDescriptor(Users.prototype, 'show'));
        Controller('users')(Users);
        Module({ controllers: [Users] })(App);
        const app = await NestFactory.create(App, { logger: false });
        await app.setGlobalPrefix('api').init();
        ask(app.getHttpServer(), ['/api/users/ada', '/api/nothing/7']);`,
    };
    const dir = appWith(files, ['@nestjs/common', '@nestjs/core', '@nestjs/platform-express', 'reflect-metadata']);
    expect(namesIn(dir, { args: ['app.mjs'] })).to.deep.equal(['GET /api/users/:name 200', 'GET /api/*path 404']);
  });

  it('is found over https', () => {
    const dir = appWith(
      {
        'app.js': `const https = require('https');
          const [key, cert] = ['key.pem', 'cert.pem'].map((file) => require('fs').readFileSync(file));
          function show(request, response) { response.send('ok'); }
          const server = https.createServer({ key, cert }, require('express')().get('/users/:name', show));
          server.listen(0, '127.0.0.1', () => {
            https.get('https://127.0.0.1:' + server.address().port + '/users/ada', { ca: cert, agent: false }, (response) => {
              console.log(response.resume().statusCode);
              server.close();
            });
          });`,
      },
      ['express'],
    );
    const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem -out cert.pem';
    const subject = '-subj /CN=test -addext subjectAltName=IP:127.0.0.1';
    execFileSync('openssl', `${request} ${subject}`.split(' '), { cwd: dir, stdio: 'pipe' });
    expect(traced(dir).requests).to.deep.equal(['GET /users/:name 200 [app.show]']);
  });
});
