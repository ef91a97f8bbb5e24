// Fastify in front of another service.
import Fastify from 'fastify';

async function getJson(path) {
  const response = await fetch(`${process.env.UPSTREAM}${path}`);
  return response.json();
}

async function loadDashboard() {
  const profile = await getJson('/profile?ms=70');
  const orders = await getJson('/orders?ms=70');
  const offers = await getJson('/offers?ms=70');
  return { profile, orders, offers };
}

async function loadRates() {
  const rates = await getJson('/rates?ms=250');
  return { rates };
}

const app = Fastify();
app.get('/healthy', () => Promise.all([getJson('/news?ms=5'), getJson('/weather?ms=5')]));
app.get('/dashboard', () => loadDashboard());
app.get('/rates', () => loadRates());

await app.listen({ port: 0, host: '127.0.0.1' });
console.log(`port ${app.server.address().port}`);
process.stdin.on('end', () => process.exit()).resume();
