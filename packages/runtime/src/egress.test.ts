import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { Egress, EgressRefused } from './egress.ts';

const paths: string[] = [];
const server = createServer(({ url }, response) => {
  paths.push(url);
  response.writeHead(url === '/moved' ? 302 : 200, { location: '/elsewhere', connection: 'close' }).end();
});
let port;
beforeAll(async () => {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  ({ port } = server.address());
});
afterAll(() => void server.close());
beforeEach(() => void paths.splice(0));

const resolvingTo =
  (...addresses) =>
  async () =>
    addresses;

// `check` only classifies what the injected resolver says: it opens no connection.
test.for([
  '127.0.0.1',
  '0.0.0.0',
  '10.1.2.3',
  '172.16.0.1',
  '192.168.1.1',
  '100.64.0.1',
  '169.254.0.1',
  '224.0.0.1',
  '::1',
  '::',
  'fe80::1',
  'fd00::1',
  '::ffff:10.1.2.3',
  '::10.1.2.3',
  '64:ff9b::a01:203',
  '2002:a01:203::',
])('a name that resolves to %s is refused, even beside a public address', async (address) => {
  const egress = new Egress([], resolvingTo('11.0.0.1', address));
  await expect(egress.check('https://hooks.example/')).rejects.toThrow('hooks.example is a private address');
});

test('a public address needs TLS, and one that the operator allows does not', async () => {
  const egress = new Egress([], resolvingTo('11.0.0.1', '2a00::1'));
  await expect(egress.check('https://hooks.example/')).resolves.toBeUndefined();
  await expect(egress.check('http://hooks.example/')).rejects.toThrow('must be reached with TLS');
  await expect(
    new Egress(['10.0.0.0/8'], resolvingTo('::ffff:10.1.2.3')).check('http://hooks.example/'),
  ).resolves.toBeUndefined();
});

test.for(['file:///etc', 'ftp://hooks.example', 'https://user:secret@hooks.example', 'hooks.example'])(
  '%s is refused',
  async (url) => {
    await expect(new Egress([], resolvingTo('11.0.0.1')).check(url)).rejects.toThrow(EgressRefused);
  },
);

test.for(['127.0.0.1', '2130706433', '0x7f.1', '[::ffff:127.0.0.1]', 'hooks.example'])(
  'loopback written as %s is never dialled',
  async (host) => {
    await expect(new Egress([], resolvingTo('127.0.0.1')).fetch(`http://${host}:${port}/`)).rejects.toThrow(
      EgressRefused,
    );
    expect(paths).toEqual([]);
  },
);

test('a name that passed when it was saved is checked again at each connection', async () => {
  let address = '127.0.0.2';
  const egress = new Egress(['127.0.0.2/32'], async () => [address]);
  await egress.check(`http://hooks.example:${port}/`);
  address = '127.0.0.1';
  await expect(egress.fetch(`http://hooks.example:${port}/`)).rejects.toThrow(EgressRefused);
  await expect(egress.connect('hooks.example', port)).rejects.toThrow(EgressRefused);
  expect(paths).toEqual([]);
});

test('an allowed address is reached, and its redirect is not followed', async () => {
  const egress = new Egress(['127.0.0.1/32'], resolvingTo('127.0.0.1'));
  const response = await egress.fetch(`http://hooks.example:${port}/moved`, { redirect: 'follow' });
  expect([response.status, paths]).toEqual([302, ['/moved']]);

  const socket = await egress.connect('hooks.example', port, { plain: true });
  expect(socket.remotePort).toBe(port);
  socket.destroy();
});
