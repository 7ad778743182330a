import { defineConfig } from 'vitest/config';
import { ruleFolders } from './test/mutation/scope.js';

/** Tests that need no server. */
const pure = [
  'packages/{console,contracts,planner,proofs,quorum,verifier}/src/**/*.test.ts',
  // They fake the clock, which a running system would not survive.
  'packages/sdk/src/{leases/lease-keeper,events/over-socket}.test.ts',
  'infra/src/settings/*.test.ts',
  'services/*/src/domain/**/*.test.ts',
  'test/compatibility/interfaces/*.test.ts',
  'test/conformance/**/*.test.ts',
];

/** They start the whole system again and again, or try thousands of cases, and `.ci/run` has no time for them. */
const long = [
  'test/e2e/{containers,crashes,master-key,outside-servers}.test.ts',
  'test/backup/command-line.test.ts',
  'test/forgery/single-field.test.ts',
];

const globalSetup = 'test/kit/src/global-setup.ts';

export default defineConfig({
  // The examples in the docs import the SDK as its users do.
  resolve: { alias: { countersign: `${import.meta.dirname}/packages/sdk/src/index.ts` } },
  test: {
    // Files share their worker's modules, and so one running system. Each test has a tenant of its own.
    isolate: false,
    // One more than two cores can keep busy, since tests also wait for timers.
    maxWorkers: 3,
    testTimeout: 60_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 30_000 } },
    coverage: {
      // The console is tested in Chromium, where nothing counts its lines.
      include: ['{packages,services}/*/src/**/*.ts', 'infra/src/**/*.ts'],
      exclude: ['packages/console/**', '**/testing/**'],
      reporter: ['text-summary', 'html', 'json-summary'],
      reportOnFailure: true,
      thresholds: {
        lines: 80,
        ...Object.fromEntries(ruleFolders.map((folder) => [`${folder}/**`, { lines: 95 }])),
      },
    },
    projects: [
      { extends: true, test: { name: 'pure', include: pure } },
      {
        extends: true,
        test: {
          name: 'system',
          globalSetup,
          include: ['{packages,services}/*/src/**/*.test.ts', '{infra/src,test}/**/*.test.ts'],
          exclude: [
            ...pure,
            ...long,
            'test/browser/**',
            'test/deploy/**',
            'test/topologies/**',
            '**/node_modules/**',
          ],
        },
      },
      { extends: true, test: { name: 'long', globalSetup, include: long } },
    ],
  },
});
