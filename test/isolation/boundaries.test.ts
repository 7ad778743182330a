import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import configuration from '../../.dependency-cruiser.js';

const root = join(import.meta.dirname, '../..');

/** Each rule, with a file that breaks it and the import that does so. */
const badImports = [
  ['no-service-imports-another', 'services/voting/src/peek.ts', '../../audit/src/main.ts'],
  ['no-package-imports-a-service', 'packages/sdk/src/peek.ts', '../../../services/audit/src/main.ts'],
  ['pure-code-does-no-io', 'services/voting/src/domain/read.ts', 'node:fs'],
  ['pure-code-does-no-io', 'packages/planner/src/read.ts', 'node:fs'],
  ['pure-code-does-no-io', 'packages/quorum/src/read.ts', '../../runtime/src/index.ts'],
  ['pure-code-does-no-io', 'packages/proofs/src/read.ts', 'node:net'],
  ['pure-code-does-no-io', 'packages/verifier/src/read.ts', 'node:https'],
  ['clients-go-through-the-sdk', 'packages/cli/src/shortcut.ts', '../../runtime/src/index.ts'],
  ['clients-go-through-the-sdk', 'packages/console/src/shortcut.ts', 'node:http'],
  ['no-cycles', 'packages/sdk/src/egg.ts', './hen.ts'],
  ['no-undeclared-dependencies', 'packages/sdk/src/borrow.ts', 'undeclared'],
];

const innocent = {
  'packages/sdk/package.json': '{ "dependencies": {} }',
  'packages/sdk/src/hen.ts': "import './egg.ts';",
  'packages/runtime/src/index.ts': '',
  'services/audit/src/main.ts': "import '../../../packages/runtime/src/index.ts';",
  'node_modules/undeclared/package.json': '{ "name": "undeclared" }',
  'node_modules/undeclared/index.js': '',
};

test('each boundary rule catches its bad import, and nothing else', () => {
  const folder = mkdtempSync(join(tmpdir(), 'boundaries-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const files = [
    ...Object.entries(innocent),
    ...badImports.map(([, file, target]) => [file, `import '${target}';`]),
  ];
  for (const [file, text] of files) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), text);
  }

  const options = ['--config', join(root, '.dependency-cruiser.js'), '--output-type', 'json'];
  const cruise = spawnSync(
    process.execPath,
    [join(root, 'node_modules/.bin/depcruise'), ...options, 'packages', 'services'],
    {
      cwd: folder,
      encoding: 'utf8',
    },
  );
  const caught = JSON.parse(cruise.stdout).summary.violations.map(({ rule, from }) => `${rule.name} ${from}`);
  expect(caught.sort()).toEqual(badImports.map(([rule, file]) => `${rule} ${file}`).sort());
  expect(new Set(badImports.map(([rule]) => rule))).toEqual(
    new Set(configuration.forbidden.map(({ name }) => name)),
  );
});
