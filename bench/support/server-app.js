// node app.js FRAMEWORK DATABASE_URL: a small shop on PostgreSQL. A request takes two queries and about ten calls.
const { Pool } = require('pg');

const [framework, connectionString] = process.argv.slice(2);
const pool = new Pool({ connectionString });

class Orders {
  async find(id) {
    const { rows } = await pool.query('select id, customer, placed from orders where id = $1', [id]);
    return rows[0];
  }

  async linesOf(order) {
    const { rows } = await pool.query('select product, amount, price from lines where order_id = $1', [order.id]);
    return rows;
  }
}

const orders = new Orders();
const priceOf = (line) => line.amount * line.price;

async function invoiceOf(id) {
  const order = await orders.find(id);
  const lines = await orders.linesOf(order);
  return { ...order, lines, total: lines.reduce((sum, line) => sum + priceOf(line), 0) };
}

const SERVERS = {
  express() {
    const app = require('express')();
    app.get('/orders/:id', async (request, response) => response.json(await invoiceOf(request.params.id)));
    const server = app.listen(0, '127.0.0.1', () => console.log(`:${server.address().port}`));
  },
  async fastify() {
    const app = require('fastify')();
    app.get('/orders/:id', async (request) => invoiceOf(request.params.id));
    await app.listen({ port: 0, host: '127.0.0.1' });
    console.log(`:${app.server.address().port}`);
  },
};

SERVERS[framework]();
