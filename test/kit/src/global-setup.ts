import { chmod, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { dockerAnswers, findBinary, startPostgres } from '@countersign/launcher/servers';
import type { TestProject } from 'vitest/node';

declare module 'vitest' {
  interface ProvidedContext {
    /** Holds every test system's data, and goes when the run ends. */
    scratch: string;
    inContainers: boolean;
    /** A new Postgres's folder, which is quicker to copy than to make again. There is none for containers. */
    emptyPostgres: string;
  }
}

export default async function setUp(project: TestProject): Promise<() => Promise<void>> {
  const inContainers = await dockerAnswers();
  const scratch = await mkdtemp(join(tmpdir(), 'countersign-test-'));
  // Under root, Postgres runs as another user.
  await chmod(scratch, 0o711);
  // Tests start the bundle hundreds of times, and compiling it is nearly half of a start.
  process.env.NODE_COMPILE_CACHE ??= join(scratch, 'compiled');

  const emptyPostgres = join(scratch, 'empty-postgres');
  // A first download must not count against some test's timeout.
  if (!inContainers) {
    const makePostgres = async () => (await startPostgres({ dir: emptyPostgres, durable: false })).stop();
    await Promise.all([makePostgres(), findBinary('nats-server'), findBinary('redis-server')]);
  }

  project.provide('emptyPostgres', emptyPostgres);
  project.provide('scratch', scratch);
  project.provide('inContainers', inContainers);
  return () => rm(scratch, { recursive: true, force: true, maxRetries: 10 });
}
