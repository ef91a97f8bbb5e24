const { openRecording } = require('../../dist/recording/recording.js');
const { readThread } = require('../../dist/recording/reader.js');

/** A library that keeps the thread busy. It counts work and not time, so a loaded machine still samples it. */
const CRUNCH = `exports.crunch = function crunch() {
  const start = process.cpuUsage();
  let sum = 0;
  while (process.cpuUsage(start).user < 60000) for (let count = 0; count < 1e5; count++) sum += count % 7;
  return sum;
};`;

/** Its handler is a closure, which no export leads to. It expects `http` and `crunch`. */
const SERVER = `const server = http.createServer(async (request, response) => {
  if (request.url === '/orders') {
    crunch();
    await fetch('http://127.0.0.1:' + server.address().port + '/rates');
  }
  response.end(String(process.pid));
});
server.listen(0, '127.0.0.1', () => console.log('port ' + server.address().port));`;

const SHOP = {
  'package.json': { name: 'shop', scripts: { start: 'node src/app.js && echo done' } },
  'node_modules/cruncher/index.js': CRUNCH,
  'src/app.js': `const http = require('node:http');\nconst { crunch } = require('cruncher');\n${SERVER}`,
};

async function portOf(started) {
  return (await started.waitFor(/^port (\d+)\n/m))[1];
}

/** Each request has a connection of its own, so a cluster hands them to its workers in turn. */
function get(port, path) {
  return new Promise((resolve, reject) => {
    require('node:http')
      .get({ host: '127.0.0.1', port, path, agent: false }, (response) => {
        resolve(require('node:stream/consumers').text(response));
      })
      .on('error', reject);
  });
}

/** The names of the calls in a recording, its outgoing calls, its processes, and the app's functions that crunch. */
function contentsOf(dir) {
  const recording = openRecording(dir);
  const [names, outgoing, crunchers] = [new Set(), [], new Set()];
  for (const thread of recording.threads) {
    readThread(recording, thread, {
      end({ method, details }) {
        names.add(details?.name ?? method.name);
        if (details?.kind === 'http') outgoing.push(details);
      },
      sample({ frames }) {
        const caller = frames.find(({ kind }) => kind === 'app');
        if (caller && frames.some((frame) => frame.package === 'cruncher')) crunchers.add(caller.name);
      },
    });
  }
  const pids = recording.threads.map(({ pid }) => pid);
  return { names: [...names], outgoing, crunchers: [...crunchers], pids, muted: [...recording.muted] };
}

module.exports = { CRUNCH, SERVER, SHOP, contentsOf, get, portOf };
