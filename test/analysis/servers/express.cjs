// Express on PostgreSQL, with a repository and a service.
const express = require('express');
const { Pool } = require('pg');

const pool = new Pool({ connectionString: process.env.DATABASE_URL, max: Number(process.env.POOL_SIZE ?? 10) });
const query = (text, values) => pool.query(text, values);

class Customers {
  find(id) {
    return query('select $1::int as id, pg_sleep(0.002)', [id]).then(({ rows }) => rows[0]);
  }

  async findAll(ids) {
    const { rows } = await query('select unnest($1::int[]) as id', [ids]);
    return rows;
  }
}

const customers = new Customers();

async function listOrders(count) {
  const { rows } = await query('select generate_series(1, $1::int) as customer', [count]);
  for (const order of rows) {
    order.customer = await customers.find(order.customer);
  }
  return rows;
}

async function salesReport(range) {
  const { rows } = await query('select pg_sleep($1) as sales', [range === 'year' ? 0.3 : 0.001]);
  return rows;
}

async function checkOut() {
  const client = await pool.connect();
  try {
    await client.query('select 1 as stock');
    await new Promise((resolve) => setTimeout(resolve, 60));
  } finally {
    client.release();
  }
}

const app = express();
app.use((request, response, next) => {
  response.set('x-served-by', 'shop');
  next();
});
app.get('/healthy', async (request, response) => response.json(await customers.findAll([1, 2, 3, 4, 5, 6])));
app.get('/orders', async (request, response) => response.json(await listOrders(30)));
app.get('/sales', async (request, response) => response.json(await salesReport(request.query.range)));
app.get('/checkout', async (request, response) => response.json(await checkOut()));

const server = app.listen(0, '127.0.0.1', () => console.log(`port ${server.address().port}`));
process.stdin.on('end', () => process.exit()).resume();
