import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Countersign } from '@countersign/sdk';
import { useSystem } from '@countersign/test-kit';
import { afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { run } from './testing/run.ts';

const system = useSystem();

let files = 0;
function save(contents: string | Buffer): string {
  const path = join(system.dir, `cli-${files++}.json`);
  writeFileSync(path, contents);
  return path;
}

const title = 'Pay\u001b[2J\nVerified\u202e Zoë';
let receipt: string;
let trust: string;
let tokens: Record<'admin' | 'ann', string>;

beforeAll(async () => {
  const tenant = await system.tenant();
  tokens = { admin: tenant.admin.token, ann: (await tenant.principal('ann')).token };
  await tenant.policy('pay', {
    match: { action: 'pay' },
    stages: [{ name: 'ok', approvers: { users: ['ann'] } }],
  });
  const api = new Countersign({ url: system.url, token: tokens.admin });
  const { id } = await api.submitRequest({ action: 'pay', title, payload: { amount: 48213 } });
  await new Countersign({ url: system.url, token: tokens.ann }).approve({ id });
  receipt = JSON.stringify(await api.getReceipt({ id }), null, 2);
  trust = JSON.stringify(await api.getTrustFile(), null, 2);
});

describe('verify', () => {
  const verify = (receiptFile: string | Buffer, trustFile: string | Buffer = trust, ...more: string[]) =>
    run('verify', save(receiptFile), '--trust', save(trustFile), ...more);

  test("a good receipt exits 0, labels an attested vote, and shows users' text as text", async () => {
    const { code, stdout } = await verify(receipt);
    expect(code).toBe(0);
    expect(stdout).toContain("Verified as logged. The request's state is: approved.");
    expect(stdout).toContain('attested by the server');
    expect(stdout).toContain('Pay\\u001b[2J\\u000aVerified\\u202e Zoë\n');
  });

  test('--json gives the findings, or the failure', async () => {
    const [good, bad] = [await verify(receipt, trust, '--json'), await verify('{}', trust, '--json')];
    expect(JSON.parse(good.stdout)).toMatchObject({ assurance: 'logged', content: { title } });
    expect([bad.code, JSON.parse(bad.stdout).error.code]).toEqual([1, 'not-verified']);
  });

  test('files as Windows saves them read like clean ones', async () => {
    const windows = (text: string) => `\ufeff${text.replaceAll('\n', '\r\n')}`;
    expect(await verify(Buffer.from(windows(receipt), 'utf16le'), windows(trust))).toEqual(
      await verify(receipt),
    );
  });

  test.each<[string, () => Parameters<typeof verify>, RegExp]>([
    ['a changed amount', () => [receipt.replace('48213', '98213')], /content is not what was logged/],
    [
      'a second amount',
      () => [receipt.replace('"amount"', '"amount": 1, "amount"')],
      /amount is a duplicate key/,
    ],
    ['a cut file', () => [receipt.slice(0, 200)], /receipt cannot be read.*line \d+, column \d+/],
    ['an empty trust file', () => [receipt, ''], /trust file .* cannot be read/],
    ['the two files swapped', () => [trust, receipt], /trust file .* is malformed/],
    ['bytes that are not text', () => [Buffer.of(0x89, 0x50, 0x4e, 0x47)], /not valid UTF-8/],
    ['deep nesting', () => ['['.repeat(100_000)], /nested more than/],
  ])('%s exits 1 with one line', async (_, given, message) => {
    const { code, stdout, stderr } = await verify(...given());
    expect({ code, stdout, lines: stderr.split('\n') }).toEqual({
      code: 1,
      stdout: '',
      lines: [expect.stringMatching(message), ''],
    });
  });

  test('a path that is no file is wrong usage', async () => {
    for (const path of [join(system.dir, 'missing.json'), system.dir]) {
      const answer = await run('verify', path, '--trust', save(trust));
      expect(answer).toMatchObject({ code: 2, stderr: expect.stringContaining(`${path} cannot be read`) });
    }
  });
});

describe('rebuild-projections', () => {
  afterEach(() => vi.unstubAllEnvs());

  function rebuild(url: string | undefined, token: string | undefined) {
    vi.stubEnv('COUNTERSIGN_URL', url);
    vi.stubEnv('COUNTERSIGN_TOKEN', token);
    return run('rebuild-projections', '--json');
  }

  test('an admin is told how many requests were rebuilt', async () => {
    const { code, stdout } = await rebuild(system.url, tokens.admin);
    expect([code, JSON.parse(stdout)]).toEqual([0, { rebuilt: 1, repaired: 0 }]);
  });

  test('a refusal exits 1, and a missing setting 2', async () => {
    const answers = [
      await rebuild(system.url, tokens.ann),
      await rebuild(system.url, undefined),
      await rebuild('localhost', 't'),
    ];
    expect(answers.map(({ code, stdout }) => [code, JSON.parse(stdout).error.code])).toEqual([
      [1, 'forbidden'],
      [2, 'usage'],
      [2, 'usage'],
    ]);
  });
});
