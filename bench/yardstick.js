// The yardstick: an Express route that validates a small body with zod and runs one prepared INSERT.
import express from 'express';
import pg from 'pg';
import { z } from 'zod';

const pool = new pg.Pool({ connectionString: process.argv[2], max: 10 });
await pool.query('CREATE TABLE yardstick (id bigserial PRIMARY KEY, payer text, payee text, amount numeric)');

const body = z.object({ payer: z.string(), payee: z.string(), amount: z.string() });

const app = express().post('/', express.json(), async (request, response) => {
  const { payer, payee, amount } = body.parse(request.body);
  const { rows } = await pool.query({
    name: 'insert',
    text: 'INSERT INTO yardstick (payer, payee, amount) VALUES ($1, $2, $3) RETURNING id',
    values: [payer, payee, amount],
  });
  response.status(201).json(rows[0]);
});
const server = app.listen(0, '127.0.0.1', () => process.send(`http://127.0.0.1:${server.address().port}`));
process.on('disconnect', () => process.exit());
