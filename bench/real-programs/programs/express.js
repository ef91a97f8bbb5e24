const express = require('express');

const app = express().set('env', 'test').set('query parser', 'extended');
const users = express.Router({ mergeParams: true });
users.param('id', (request, response, next, id) => next(id === '0' ? 'route' : undefined));
users.route('/:id').get((request, response) => response.json({ ...request.params, ...request.query }));
users.post('/', (request, response) => response.status(201).location('/v1/users/7').send(request.body));
app.use(express.json(), express.urlencoded({ extended: true }), express.text());
app.use('/:version/users', users);
app.use('/static', express.static(__dirname, { lastModified: false, etag: false }));
app.get('/cookie', (request, response) => response.cookie('seen', 'yes', { httpOnly: true }).redirect('/'));
app.get('/format', (request, response) =>
  response.format({ html: () => response.send('<p>'), json: () => response.jsonp([1]) }),
);
app.get('/reject', async () => {
  throw Object.assign(new Error('no tea'), { status: 418 });
});
app.use((error, request, response, _next) => response.status(error.status).send(error.message));

const post = (type, body) => ({ method: 'POST', headers: { 'content-type': type }, body });
const REQUESTS = [
  ['/v1/users/7?tags[]=a&page[size]=2'],
  ['/v1/users/0'],
  ['/v1/users/%E0'],
  ['/v1/users/7', { method: 'OPTIONS' }],
  ['/v1/users/7', { method: 'HEAD' }],
  ['/v1/users', post('application/json', '{"name":"Ada"}')],
  ['/v1/users', post('application/json', '{"name":')],
  ['/v1/users', post('application/x-www-form-urlencoded', 'user[name]=Ada')],
  ['/v1/users', post('text/plain; charset=latin1', 'Ada')],
  ['/static/express.js', { headers: { range: 'bytes=0-12' } }],
  ['/cookie', { redirect: 'manual' }],
  ['/format?callback=done', { headers: { accept: 'application/json' } }],
  ['/format', { headers: { accept: 'image/png' } }],
  ['/reject'],
];

const server = app.listen(0, '127.0.0.1', async () => {
  for (const [path, options] of REQUESTS) {
    const response = await fetch(`http://127.0.0.1:${server.address().port}${path}`, options);
    const headers = [...response.headers].filter(([name]) => name !== 'date');
    console.log(path, response.status, headers, await response.text());
  }
  server.close();
});
