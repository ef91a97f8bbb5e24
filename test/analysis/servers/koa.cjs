// Koa, with work on the thread.
const crypto = require('node:crypto');
const { Router } = require('@koa/router');
const Koa = require('koa');

function distance(a, b) {
  return Math.abs(Math.sin(a) - Math.sin(b));
}

function closestPair(points) {
  let best = Infinity;
  for (const a of points) {
    for (const b of points) {
      if (a !== b) best = Math.min(best, distance(a, b));
    }
  }
  return best;
}

function hashPassword(password) {
  return crypto.pbkdf2Sync(password, 'c2FsdHlzYWx0', 250_000, 32, 'sha512').toString('hex');
}

const router = new Router();
router.get('/healthy', (context) => {
  context.body = { digest: crypto.createHash('sha256').update('page').digest('hex') };
});
router.get('/closest', (context) => {
  context.body = { best: closestPair(Array.from({ length: 2000 }, (_, index) => index)) };
});
router.get('/login', (context) => {
  context.body = { hash: hashPassword('guest') };
});

const app = new Koa().use(router.routes());
const server = app.listen(0, '127.0.0.1', () => console.log(`port ${server.address().port}`));
process.stdin.on('end', () => process.exit()).resume();
