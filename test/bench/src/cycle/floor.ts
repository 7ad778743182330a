import { fork } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { Connections } from '../caller.ts';
import type { Rig } from '../rig.ts';
import { type Contender, newKey } from './contender.ts';

export async function floorContender(rig: Rig): Promise<Contender> {
  const server = fork(new URL('floor-server.ts', import.meta.url), {
    env: { DATABASE_URL: await rig.newDatabase('floor') },
  });
  const exited = once(server, 'exit');
  rig.defer(async () => {
    server.kill();
    await exited;
  });
  const [origin] = await once(server, 'message', { signal: AbortSignal.timeout(60_000) });
  const connections = rig.use(new Connections(origin));

  const voter = (id = randomUUID()) => ({ id, call: connections.as(id), keyId: randomUUID(), ...newKey() });
  return {
    tenantId: randomUUID(),
    requester: connections.as(randomUUID()),
    voters: [voter(), voter(), voter()],
    caughtUp: async () => performance.now(),
  };
}
