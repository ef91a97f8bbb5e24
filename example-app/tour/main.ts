// What `npm start` shows: the shop under its heddle.json, a few requests, and what `heddle diagnose` finds in them.
import { execFileSync, fork } from 'node:child_process';
import type { ChildProcess } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { STEPS } from './requests.js';
import type { Step } from './requests.js';

const EXAMPLE = path.resolve(__dirname, '../..');
const CLI = path.join(path.dirname(require.resolve('heddle/package.json')), 'dist/cli/main.js');
const TRACES = path.join(EXAMPLE, 'heddle-traces/shop');
const REPORT = path.join(EXAMPLE, 'heddle-traces/report.html');
const TOKEN = randomUUID();

function heading(text: string): void {
  const isBold = process.stdout.isTTY && !process.env.NO_COLOR;
  console.log(isBold ? `\n\u001b[1m# ${text}\u001b[22m` : `\n# ${text}`);
}

function startShop(data: string): ChildProcess {
  const HEDDLE_CONFIG = path.join(EXAMPLE, 'heddle.json');
  return fork(path.join(EXAMPLE, 'dist/src/main.js'), {
    execArgv: [...process.execArgv, '--require', require.resolve('heddle/agent')],
    env: { ...process.env, HEDDLE_CONFIG, PORT: '0', DATA_DIR: data, ADMIN_TOKEN: TOKEN },
    stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
  });
}

function addressOf(shop: ChildProcess): Promise<string> {
  return new Promise((resolve, reject) => {
    shop.on('exit', () => reject(new Error('the shop did not start')));
    createInterface(shop.stdout!).on('line', (line) => {
      console.log(line);
      const address = /http:\S+/.exec(line);
      if (address) resolve(address[0]);
    });
  });
}

async function send(address: string, { method, route, body, asAdministrator, status }: Step): Promise<void> {
  const response = await fetch(address + route, {
    method,
    headers: { 'content-type': 'application/json', ...(asAdministrator && { authorization: `Bearer ${TOKEN}` }) },
    body: JSON.stringify(body),
  });
  const text = await response.text();
  // A plain handler answers before it returns, so its log line may still be on the way.
  await sleep(50);
  console.log(`HTTP ${response.status} ${text.length > 100 ? `${text.slice(0, 100)}…` : text}`.trimEnd());
  if (response.status !== status) throw new Error(`${method} ${route} should have answered ${status}`);
}

async function visitShop(data: string): Promise<void> {
  heading('Starting the shop with the agent. Creating its database takes a few seconds.');
  const shop = startShop(data);
  const exited = once(shop, 'exit');
  try {
    const address = await addressOf(shop);
    for (const step of STEPS) {
      heading(`${step.title}: ${step.method} ${step.route}`);
      for (let sent = 0; sent < (step.times ?? 1); sent++) await send(address, step);
    }
    heading('At the end, the durations that are still waiting are saved');
  } finally {
    if (shop.connected) shop.disconnect();
    await exited;
  }
  if (shop.exitCode !== 0) throw new Error(`the shop ended with ${shop.exitCode ?? shop.signalCode}`);
}

function heddle(title: string, ...args: string[]): void {
  const shortArgs = args.map((arg) => (path.isAbsolute(arg) ? path.relative('.', arg) : arg));
  heading(`${title}: heddle ${shortArgs.join(' ')}`);
  execFileSync(process.execPath, [CLI, ...shortArgs], { stdio: 'inherit' });
}

async function main(): Promise<void> {
  const data = mkdtempSync(path.join(tmpdir(), 'heddle-shop-'));
  process.on('exit', () => rmSync(data, { recursive: true, force: true }));
  rmSync(TRACES, { recursive: true, force: true });
  await visitShop(data);
  heddle('The calls of the slow request', 'tree', TRACES, '--name', 'listShipments', '--slowest', '1');
  heddle('The whole visit on one page', 'report', TRACES, '--out', REPORT);
  heddle('What is slow, and where', 'diagnose', TRACES);
}

main().catch((error: Error) => {
  console.error(`The demo failed: ${error.message}`);
  process.exitCode = 1;
});
