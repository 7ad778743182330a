// What the npm scripts run: it installs and builds what is missing, then hands over to a recent Node.
import { join, sep } from 'node:path';
import { build, turbo } from './build.js';
import { bundle, fail, root } from './checkout.js';
import { handOver } from './child.js';
import './follow-parent.js';
import { install } from './install.js';
import { environmentFor, recentNode } from './node.js';

const [script = '', ...args] = process.argv.slice(2);

// npm runs a script in the checkout, but a relative path means what it meant where it was typed.
const typedIn = (process.env.npm_lifecycle_event === script && process.env.INIT_CWD) || process.cwd();

/**
 * @param {string[]} command
 * @param {string} cwd
 */
async function runOnRecentNode(command, cwd, defaults = {}) {
  const node = recentNode();
  await handOver(node, [...command, ...args], { cwd, env: { ...defaults, ...environmentFor(node) } });
}

/** @type {typeof runOnRecentNode} */
async function buildAndRun(...given) {
  await build();
  await runOnRecentNode(...given);
}

/** npm runs `prepare` to pack and to install from git, but also after a plain install here, which needs no build. */
function isPacking() {
  return ['pack', 'publish'].includes(process.env.npm_command ?? '') || !`${typedIn}${sep}`.startsWith(root);
}

const vitest = [join(root, 'node_modules/vitest/vitest.mjs'), 'run'];
const faults = join(root, 'test/faults');

/** @type {Record<string, () => Promise<unknown>>} */
const scripts = {
  start: () => buildAndRun([bundle, 'up'], typedIn, { COUNTERSIGN_DATA_DIR: join(root, '.countersign') }),
  test: () => buildAndRun([...vitest, '--project=pure', '--project=system'], root),
  'test:long': () => buildAndRun([...vitest, '--project=long'], root),
  'test:browser': () => buildAndRun([...vitest, '--config', 'test/browser/vitest.config.ts'], root),
  'test:deploy': () => buildAndRun([...vitest, '--config', 'test/deploy/vitest.config.ts'], root),
  'test:faults': () =>
    buildAndRun(['--import', join(faults, 'compile-on-load.js'), join(faults, 'main.ts')], typedIn),
  'test:mutation': () => buildAndRun([join(root, 'test/mutation/main.js')], root),
  'test:topologies': () => buildAndRun([...vitest, '--config', 'test/topologies/vitest.config.ts'], root),
  'record-release': () =>
    buildAndRun([...vitest, '--config', 'test/compatibility/record/vitest.config.ts'], root),
  bench: () => buildAndRun([join(root, 'test/bench/src/main.ts')], typedIn),
  'generate-routes': () => runOnRecentNode([join(root, 'packages/sdk/bin/generate-routes.js')], root),
  'generate-migration': () => runOnRecentNode([join(root, 'infra/bin/generate-migration.js')], root),
  // Every script installs first, so this one has nothing left to do.
  install: async () => undefined,
  build,
  prepare: () => build('build:sdk'),
  typecheck: async () =>
    process.exit(
      await turbo(['run', 'typecheck:source', 'typecheck', '--concurrency=2', '--continue', ...args]),
    ),
};

const run = scripts[script] ?? fail(`Name one of these scripts: ${Object.keys(scripts).join(', ')}.`);
if (script !== 'prepare' || isPacking()) {
  await install();
  await run();
}
