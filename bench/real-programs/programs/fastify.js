const fastify = require('fastify');

const app = fastify({
  logger: { base: null, timestamp: false, stream: { write: (line) => console.log(JSON.parse(line).level) } },
});
app.addSchema({
  $id: 'user',
  type: 'object',
  required: ['name'],
  properties: { name: { type: 'string' }, age: { type: 'integer' } },
});
app.decorateRequest('started', false);
app.addHook('onRequest', async (request) => void (request.started = true));
app.addHook('onSend', (request, reply, payload, done) => done(null, payload));
app.addContentTypeParser('text/csv', { parseAs: 'string' }, (request, body, done) => done(null, body.split(',')));
app.register(
  async (users) => {
    users.post(
      '/',
      { schema: { body: { $ref: 'user#' }, response: { 200: { $ref: 'user#' } } } },
      async ({ body }) => body,
    );
    users.get(
      '/:id(^\\d+$)',
      ({ params, query, started }, reply) => void reply.header('x-id', params.id).send({ query, started }),
    );
    users.put('/*', async ({ body }) => body);
    users.setErrorHandler((error, request, reply) => reply.code(error.statusCode ?? 500).send(error.message));
  },
  { prefix: '/users' },
);
app.get('/reject', async () => {
  throw new RangeError('no tea');
});

const send = (method, type, body) => ({ method, headers: { 'content-type': type }, body });
const REQUESTS = [
  ['/users/7?sort=name'],
  ['/users/ada'],
  ['/users', send('POST', 'application/json', '{"name":"Ada","age":"36","extra":1}')],
  ['/users', send('POST', 'application/json', '{"age":36}')],
  ['/users', send('POST', 'application/json', '{"name":')],
  ['/users/a/b', send('PUT', 'text/csv', 'a,b')],
  ['/users/a/b', send('PUT', 'image/png', 'a')],
  ['/reject'],
];

app.listen({ port: 0, host: '127.0.0.1' }).then(async (address) => {
  console.log(app.printRoutes());
  for (const [path, options] of REQUESTS) {
    const response = await fetch(address + path, options);
    const headers = [...response.headers].filter(([name]) => name !== 'date');
    console.log(path, response.status, headers, await response.text());
  }
  console.log((await app.inject('/users/8')).json());
  await app.close();
});
