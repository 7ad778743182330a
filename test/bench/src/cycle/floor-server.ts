// The least that any system could do for a cycle: one process, and one durable SQL statement a step. It has no
// credentials, policy, signature check, events or log.
import { createHash, randomUUID } from 'node:crypto';
import Fastify from 'fastify';
import pg from 'pg';

const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL, max: 16 });
await pool.query(`
  create table requests (id uuid primary key, digest text not null, content jsonb not null,
                         approvals int not null default 0, state text not null default 'pending');
  create table votes (request uuid, voter text, vote jsonb not null, primary key (request, voter))`);

const statements = {
  submit: 'insert into requests (id, digest, content) values ($1, $2, $3) returning *',
  vote: `with vote as (insert into votes values ($1, $2, $3))
         update requests set approvals = approvals + 1, state = case when approvals >= 1 then 'approved' else state end
         where id = $1 returning *`,
  read: 'select * from requests where id = $1',
};

async function run(name: keyof typeof statements, ...values: unknown[]): Promise<unknown> {
  return (await pool.query({ name, text: statements[name], values })).rows[0];
}

type ById = { Params: { id: string } };
const server = Fastify();
server.post('/api/v1/requests', ({ body }) => {
  const content = JSON.stringify(body);
  return run('submit', randomUUID(), createHash('sha256').update(content).digest('hex'), content);
});
server.post<ById>('/api/v1/requests/:id/votes', ({ params, headers, body }) =>
  run('vote', params.id, headers.authorization, body),
);
server.get<ById>('/api/v1/requests/:id', ({ params }) => run('read', params.id));

process.once('disconnect', () => process.exit());
process.send?.(await server.listen({ host: '127.0.0.1', port: 0 }));
