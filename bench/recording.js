// How the commands that read a recording scale from 1 million calls to 10 million. Run `npm run build` first.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { Writer } = require('../dist/recording/writer.js');

const CLI = path.join(__dirname, '../dist/cli/main.js');
const SIZES = [1e6, 1e7];
const METHODS = 2000;
const CALLS_PER_REQUEST = 50;
const INTERLEAVED = 100;
const LIMITS = { megabytes: 500, ratio: 12, pageMegabytes: 10 };

const signatures = Array.from({ length: METHODS }, (_, id) => {
  return { id, fullName: `app.service.Service${id >> 3}.method${id & 7}`, file: `/app/Service${id >> 3}.js`, line: id };
});

/** Interleaved requests of random shapes, so that nearly every path from a root is a new one. */
function record(dir, count) {
  const writer = new Writer({ dir, maxSize: Infinity, origin: () => 0 });
  const requests = Array.from({ length: INTERLEAVED }, () => ({ stack: [], left: 0 }));
  let seed = 1;
  const random = (below) => (seed = (seed * 48_271) % 2_147_483_647) % below;
  let time = 0;
  let unplanned = count;
  for (let ended = 0; ended < count;) {
    const request = requests[random(INTERLEAVED)];
    const { stack } = request;
    time += random(1000) / 1e5;
    if (stack.length === 0 && unplanned > 0) unplanned -= request.left = CALLS_PER_REQUEST;
    if (request.left > 0 && (stack.length <= 1 || random(stack.length) < 2)) {
      const signature = signatures[random(stack.length === 0 ? 40 : METHODS)];
      const call = {
        signature,
        parent: stack.at(-1),
        start: time,
        end: 0,
        hasFailed: random(1000) === 0,
        id: 0,
        part: 0,
      };
      call.outcome = call.hasFailed ? '{"name":"Error","message":"no luck"}' : undefined;
      request.left--;
      stack.push(call);
      writer.begin(call);
    } else if (stack.length > 0) {
      writer.end(Object.assign(stack.pop(), { end: time }));
      ended++;
    }
  }
  writer.stop(time);
  writer.spool.close();
}

function measure(scratch, args) {
  const probe = path.join(scratch, 'probe.js');
  fs.writeFileSync(probe, `process.on('exit', () => console.error(JSON.stringify(process.resourceUsage())));`);
  const options = { encoding: 'utf8', maxBuffer: 1 << 28 };
  const { status, stdout, stderr } = spawnSync(process.execPath, ['--require', probe, CLI, ...args], options);
  if (status !== 0) throw new Error(stderr);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(stderr.trim().split('\n').at(-1));
  return { stdout, seconds: (userCPUTime + systemCPUTime) / 1e6, megabytes: (maxRSS * 1024) / 1e6 };
}

function check(isMet, claim) {
  if (isMet) return;
  console.error(`not met: ${claim}`);
  process.exitCode = 1;
}

function measureSize(scratch, count) {
  const dir = path.join(scratch, `${count}`);
  record(dir, count);
  const bytes = fs.readdirSync(dir).reduce((sum, name) => sum + fs.statSync(path.join(dir, name)).size, 0);
  const top = measure(scratch, ['top', dir, '--json']);
  const report = measure(scratch, ['report', dir, '--out', '-']);
  const tree = measure(scratch, ['tree', dir, '--slowest', '3']);
  const pageMegabytes = Buffer.byteLength(report.stdout) / 1e6;
  const counted = JSON.parse(top.stdout).methods.reduce((sum, { calls }) => sum + calls, 0);
  check(counted === count, `top counts ${count} calls`);
  check(report.stdout.includes(`"summary":{"calls":${count},`), `the page counts ${count} calls`);
  check(report.stdout.includes('The flame graph leaves out'), 'the page says what it left out');
  check(pageMegabytes < LIMITS.pageMegabytes, `the page is under ${LIMITS.pageMegabytes} MB`);
  console.log(`${count} calls: ${(bytes / count).toFixed(1)} bytes a call, a page of ${pageMegabytes.toFixed(1)} MB`);
  return { top, report, tree };
}

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'heddle-bench-'));
try {
  const [small, large] = SIZES.map((count) => measureSize(scratch, count));
  const rows = Object.keys(large).map((command) => {
    const ratio = large[command].seconds / small[command].seconds;
    const { megabytes } = large[command];
    check(megabytes < LIMITS.megabytes, `${command} stays under ${LIMITS.megabytes} MB`);
    if (command !== 'tree') check(ratio <= LIMITS.ratio, `${command} takes at most ${LIMITS.ratio} times as long`);
    const round = (value) => Number(value.toFixed(1));
    const times = { 'CPU s, 1M': round(small[command].seconds), 'CPU s, 10M': round(large[command].seconds) };
    return [command, { ...times, ratio: round(ratio), 'peak MB, 10M': Math.round(megabytes) }];
  });
  console.table(Object.fromEntries(rows));
} finally {
  fs.rmSync(scratch, { recursive: true });
}
