// Hono, with errors that are caught and one that is not.
import { serve } from '@hono/node-server';
import { Hono } from 'hono';

async function readCache() {
  throw new Error('not in the cache');
}

function parseAmount(text) {
  if (!/^\d+$/.test(text)) throw new RangeError(`${text} is no amount`);
  return Number(text);
}

async function undo() {
  throw new Error('nothing to undo');
}

async function pay(text) {
  await readCache().catch(() => null);
  try {
    return parseAmount(text);
  } catch (error) {
    await undo().catch(() => null);
    throw error;
  }
}

const app = new Hono();
app.onError((error, c) => c.text('failed', 500));
app.get('/healthy', async (c) => c.json(await readCache().catch(() => 'fresh'), 404));
app.get('/pay', async (c) => c.json(await pay(c.req.query('amount'))));

serve({ fetch: app.fetch, port: 0, hostname: '127.0.0.1' }, ({ port }) => console.log(`port ${port}`));
process.stdin.on('end', () => process.exit()).resume();
