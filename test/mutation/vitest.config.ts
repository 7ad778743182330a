import { defineConfig } from 'vitest/config';
import { keepOneWorker } from './keep-one-worker.js';
import { ruleFolders } from './scope.js';

keepOneWorker();

export default defineConfig({
  test: {
    isolate: false,
    setupFiles: 'test/mutation/forget-mutant.js',
    // Stryker has its own limit, and would count a slow test that hit this one as a catch.
    testTimeout: 60_000,
    // The slowest file is run first, for every mutant.
    exclude: ['services/voting/src/domain/commands.test.ts'],
    include: ruleFolders.map((folder) => `${folder}/**/*.test.ts`),
  },
});
