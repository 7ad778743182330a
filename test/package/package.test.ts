import { existsSync } from 'node:fs';
import { chmod, copyFile, glob, readdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Bootstrap, Launched } from '@countersign/launcher/launched';
import { Countersign } from '@countersign/sdk';
import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { rolldown } from 'rolldown';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { checkout, familyOf, newFolder, patience, stillRunning } from '../e2e/launch.ts';
import { runMainJob } from '../e2e/main-job.ts';
import { Shell } from './shell.ts';

/** It bounds a failure. The way from git installs the development tools, as it does for a user. */
const installingMs = 900_000;

interface Installed {
  shell: Shell;
  project: string;
  launched: Launched;
  system: Bootstrap;
}

let scratch: string;
let repository: string;
let own: Shell;
const running: Launched[] = [];
const installed = {} as Record<'git' | 'tarball', Installed>;

/** The working tree as a commit would have it, so that a change is tested before it is committed. */
async function snapshot(): Promise<void> {
  await own.run(scratch, 'git', 'init', '--bare', repository);
  const author = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false'];
  const git = (...args: string[]) =>
    own.run(checkout, 'git', `--git-dir=${repository}`, '--work-tree=.', ...author, ...args);
  await git('add', '--all');
  await git('commit', '--quiet', '--no-verify', '--message=Snapshot');
}

/** The way from git installs the development tools from nothing. That takes longest, so it is not done twice. */
async function lendDependencies(clone: string): Promise<void> {
  for await (const folder of glob(['node_modules', '{packages,services}/*/node_modules'], {
    cwd: checkout,
  })) {
    const copy = (flags: string) => own.run(checkout, 'cp', flags, `${folder}/.`, join(clone, folder));
    // Hard links cannot cross file systems.
    await copy('-al').catch(() => copy('-a'));
  }
}

async function packInFreshClone(): Promise<string> {
  const clone = join(scratch, 'clone');
  await own.run(scratch, 'git', 'clone', repository, clone);
  await lendDependencies(clone);
  const printed = await own.run(clone, 'npm', 'pack', '--pack-destination', scratch);
  // npm announces the `prepare` script on standard output too.
  return join(scratch, printed.trim().split('\n').at(-1)!);
}

beforeAll(async () => {
  scratch = await newFolder();
  await chmod(scratch, 0o755);
  repository = join(scratch, 'countersign.git');
  // The first way builds from nothing. The second takes that build from turbo's cache.
  own = Shell.ofCurrentUser({ TURBO_CACHE_DIR: join(scratch, 'turbo') });
  await snapshot();
});

afterAll(async () => {
  await Promise.all(running.map((launched) => launched.stop()));
  await rm(scratch, { recursive: true, force: true });
}, installingMs);

describe.each([
  { way: 'git', spec: async () => `git+${pathToFileURL(repository).href}`, user: async () => own },
  { way: 'tarball', spec: packInFreshClone, user: () => Shell.ofOrdinaryUser(join(scratch, 'home')) },
] as const)('installed in an empty folder from $way', ({ way, spec, user }) => {
  beforeAll(async () => {
    const [shell, project] = [await user(), join(scratch, way)];
    await shell.install(project, await spec());
    const command = shell.command('npx', 'countersign', 'up');
    const launched = new Launched({ command, cwd: project, dataDir: 'data', env: shell.env });
    running.push(launched);
    installed[way] = { shell, project, launched, system: await launched.ready() };
  }, installingMs);

  test('npx countersign up runs the main job, and suggests a command that works', async () => {
    const { shell, project, launched } = installed[way];
    expect((await runMainJob(launched)).receipt.content.action).toBe('payments.transfer');

    const suggestion = launched.output.split('\n').findLast((line) => line.includes('--trust'))!;
    expect(suggestion).toContain('node_modules/.bin/countersign verify');
    await shell.run(project, 'sh', '-c', suggestion);
  });

  test('it serves the console', async () => {
    const { url } = installed[way].system;
    const page = await (await fetch(url, { headers: { accept: 'text/html' } })).text();
    const script = await fetch(new URL(page.match(/<script[^>]* src="([^"]+)"/)![1]!, url));

    expect([script.status, script.headers.get('content-type')]).toEqual([
      200,
      expect.stringContaining('javascript'),
    ]);
  });
});

describe('the package', () => {
  test("is the same both ways, holds no source, and leaves the project's own Node alone", async () => {
    const filesOf = async ({ project }: Installed) =>
      (await readdir(join(project, 'node_modules/countersign'), { recursive: true })).sort();
    const files = await filesOf(installed.tarball);

    expect(await filesOf(installed.git)).toEqual(files);
    expect(files.filter((file) => !file.startsWith('docs/') && /(?<!\.d)\.tsx?$/.test(file))).toEqual([]);
    expect(existsSync(join(installed.tarball.project, 'node_modules/.bin/node'))).toBe(false);
  });

  test("has an SDK that compiles with no types but a browser's, and runs on the machine's own Node", async () => {
    const { shell, project, system } = installed.tarball;
    await copyFile(join(import.meta.dirname, 'consumer.ts'), join(project, 'consumer.ts'));
    // Types that had collapsed to `any` would let this through.
    const misuse = "// @ts-expect-error\nnew Countersign().submitRequest({ action: 1, title: '' });";
    await writeFile(join(project, 'misuse.ts'), `import { Countersign } from 'countersign';\n${misuse}`);
    const tsc = [
      join(checkout, 'node_modules/typescript/bin/tsc'),
      '--strict',
      '--skipDefaultLibCheck',
      '--module',
      'nodenext',
      '--target',
      'es2022',
    ];
    await own.run(project, process.execPath, ...tsc, 'consumer.ts', 'misuse.ts');

    const script = `import { payOnce } from './consumer.js'; console.log(JSON.stringify(await payOnce(...process.argv.slice(1))))`;
    const printed = await shell.run(
      project,
      'node',
      '--input-type=module',
      '-e',
      script,
      '--',
      system.url,
      system.systemToken,
    );
    expect(JSON.parse(printed)).toEqual({ paid: 5, isLate: true, state: 'completed' });
  }, 180_000);

  test('gives a bundler the client alone, with no server code, no verifier and no other package', async () => {
    const input = join(installed.tarball.project, 'page.js');
    await writeFile(input, "export { Countersign } from 'countersign';");
    await using bundle = await rolldown({ input, platform: 'browser', tsconfig: false });
    const [page] = (await bundle.generate()).output;

    expect(page.imports).toEqual([]);
    expect(page.code).toContain('submitRequest');
    expect(page.moduleIds.filter((id) => !id.includes('infra/sdk/dist/') || id.includes('verifier'))).toEqual(
      [input],
    );
  });

  test('stands in front of an MCP server', async () => {
    const { shell, project, system } = installed.tarball;
    const { adminToken } = await new Countersign({ url: system.url, token: system.systemToken }).createTenant(
      { name: 'mcp' },
    );
    // The one server that is sure to be there is its own.
    const server = ['env', `COUNTERSIGN_URL=${system.url}`, 'COUNTERSIGN_TOKEN=unused', 'countersign', 'mcp'];
    const [command, ...args] = shell.command('npx', 'countersign', 'mcp', '--wrap', '--', ...server);
    const env = {
      ...shell.env,
      COUNTERSIGN_URL: system.url,
      COUNTERSIGN_TOKEN: adminToken,
      COUNTERSIGN_CONFIG_DIR: join(project, 'config'),
    };
    const client = new Client({ name: 'test', version: '1.0.0' });
    onTestFinished(() => client.close());
    await client.connect(new StdioClientTransport({ command, args, env, cwd: project }));

    expect((await client.listTools()).tools.map(({ name }) => name)).toContain('request_approval');
    expect(JSON.stringify(await client.callTool({ name: 'cancel_request' }))).toMatch(
      /no-matching-policy.*not run/,
    );
  });

  test.each(['git', 'tarball'] as const)(
    'from %s stops all that it started when npx alone gets SIGTERM',
    async (way) => {
      const { launched } = installed[way];
      const family = familyOf(launched);
      launched.process.kill('SIGTERM');

      expect(family.length).toBeGreaterThan(6);
      await expect.poll(() => stillRunning(family), patience).toEqual([]);
    },
  );
});
