// Node's own server, with a database that is the app's own class.
const http = require('node:http');

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

class Authors {
  async byId(id) {
    await sleep(3);
    return { id };
  }
}

const authors = new Authors();
let settings;

async function listPosts() {
  const posts = [];
  for (let id = 0; id < 25; id++) posts.push({ author: await authors.byId(id) });
  return posts;
}

function takeLock() {
  return new Promise(() => {});
}

async function exportAll() {
  await takeLock();
  return [];
}

/** Its first call is slow, as one that loads something is. */
async function loadSettings() {
  for (let index = 0; !settings && index < 20; index++) await authors.byId(index);
  return (settings ??= {});
}

async function handle(request, response) {
  if (request.url === '/feed') return void response.writeHead(200).write('data: hello\n\n');
  const route = { '/healthy': loadSettings, '/posts': listPosts, '/export': exportAll }[request.url];
  response.end(JSON.stringify(await route()));
}

const server = http.createServer(handle);
server.listen(0, '127.0.0.1', () => console.log(`port ${server.address().port}`));
process.stdin.on('end', () => process.exit()).resume();
