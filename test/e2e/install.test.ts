import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { missingPackages } from '../../infra/bootstrap/install.js';
import { folderForTest } from './launch.ts';

const here = { optional: true, os: [process.platform], cpu: [process.arch] };
const locked = {
  '': { version: '0.1.0' },
  'node_modules/library': { version: '2.0.0' },
  'node_modules/binary-for-here': { version: '1.0.0', ...here },
  'node_modules/binary-for-elsewhere': { version: '1.0.0', ...here, os: ['aix'] },
};
const complete = {
  'node_modules/library': { version: 'v2.0.0' },
  'node_modules/binary-for-here': { version: '1.0.0' },
};

test.each([
  { when: 'all is installed', listed: complete, present: complete, missing: [] },
  { when: 'npm was interrupted', listed: undefined, present: complete, missing: Object.keys(complete) },
  { when: 'the folders were deleted', listed: complete, present: {}, missing: Object.keys(complete) },
  {
    when: 'the lockfile has moved on',
    listed: { ...complete, 'node_modules/library': { version: '1.0.0' } },
    present: complete,
    missing: ['node_modules/library'],
  },
])('when $when, what needs installing is $missing', async ({ listed, present, missing }) => {
  const folder = await folderForTest();
  await writeFile(join(folder, 'package-lock.json'), JSON.stringify({ packages: locked }));
  for (const path of ['node_modules', ...Object.keys(present)]) await mkdir(join(folder, path));
  if (listed)
    await writeFile(join(folder, 'node_modules/.package-lock.json'), JSON.stringify({ packages: listed }));

  expect(missingPackages(folder)).toEqual(missing);
});
