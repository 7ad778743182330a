import { beforeAll, describe, test } from 'vitest';
import { subscribe, verified } from '../../test/endpoint.ts';
import { Loopback } from '../../test/loopback.ts';
import { Office, only } from '../../test/office.ts';
import { systemWithFakes } from '../../test/world.ts';

beforeAll(systemWithFakes);

const open = () => Office.open({ unlisted: true });
const submitted = ['request.submitted'];

describe.concurrent('webhooks', () => {
  test("a post is the structured event, signed, and of the tenant's chosen events only", async ({
    expect,
  }) => {
    const [office, neighbour] = await Promise.all([open(), open()]);
    await office.approve(office.ann, await office.submit());
    const endpoint = await subscribe(office, ['request.app*', '*.rejected']);
    await neighbour.approve(neighbour.ann, await neighbour.submit());
    const request = await office.submit();
    await office.approve(office.ann, request);

    const delivery = only(await office.ended(1));
    const post = only(endpoint.server.received);
    const logged = (await office.tenant.events()).findLast(
      ({ type }) => type === 'countersign.request.approved.v1',
    );
    expect(verified(endpoint.secret, post)).toEqual({ ...logged, subject: request.id });
    expect(post.headers).toMatchObject({
      'content-type': 'application/cloudevents+json',
      'webhook-id': delivery.id,
    });
    expect(delivery).toMatchObject({
      webhook: endpoint.id,
      request: request.id,
      event: { id: logged.id },
      attempts: 1,
    });
    expect(() =>
      verified(endpoint.secret, { ...post, body: post.body.replace('approved', 'rejected') }),
    ).toThrow(/signature/);
  });

  test('both secrets sign during a rotation, and only the new one after it', async ({ expect }) => {
    const office = await open();
    const endpoint = await subscribe(office, submitted);
    const rotate = async (body) =>
      (await office.admin.ok('POST', `/webhooks/${endpoint.id}/rotate`, body)).secret;
    const signers = async (...secrets) => {
      await office.admin.ok('POST', `/webhooks/${endpoint.id}/test`, {});
      const checks = secrets.map(async (secret) => verified(secret, endpoint.server.received.at(-1)));
      return (await Promise.allSettled(checks)).map(({ status }) => status === 'fulfilled');
    };
    const second = await rotate({});
    expect(await signers(endpoint.secret, second)).toEqual([true, true]);
    const third = await rotate({ overlap: '0s' });
    expect(await signers(endpoint.secret, second, third)).toEqual([false, false, true]);
    const fourth = await rotate({ overlap: '1ms' });
    await expect.poll(() => signers(third, fourth)).toEqual([false, true]);
  });

  test('a paused webhook keeps its events until it is resumed', async ({ expect }) => {
    const office = await open();
    const [paused, other] = [await subscribe(office, submitted), await subscribe(office, submitted)];
    expect(await office.admin.ok('PATCH', `/webhooks/${paused.id}`, { paused: true })).toMatchObject({
      paused: true,
      pausedBy: 'admin',
    });
    await Promise.all([office.submit(), office.submit()]);
    await office.ended(2, { webhook: other.id });
    expect(
      (await office.log({ webhook: paused.id })).map(({ state, attempts }) => [state, attempts]),
    ).toEqual([
      ['pending', 0],
      ['pending', 0],
    ]);

    await office.admin.ok('PATCH', `/webhooks/${paused.id}`, { paused: false });
    await office.ended(2, { webhook: paused.id });
    expect(paused.server.received).toHaveLength(2);
  });

  test('a 410 pauses the webhook', async ({ expect }) => {
    const office = await open();
    const { id } = await subscribe(office, submitted, { status: 410 });
    await office.submit();
    expect(await office.ended(1)).toMatchObject([{ state: 'failed', attempts: 1 }]);
    expect(await office.admin.ok('GET', `/webhooks/${id}`)).toMatchObject({ paused: true, pausedBy: 'gone' });
  });

  test('a redirect is not followed, and the post is made again to the same URL', async ({ expect }) => {
    const office = await open();
    const elsewhere = await Loopback.start(() => ({}));
    const redirect = { status: 307, headers: { location: elsewhere.url } };
    const { id } = await subscribe(office, submitted, redirect, redirect);
    expect(await office.admin.ok('POST', `/webhooks/${id}/test`, {})).toMatchObject({
      lastError: 'The endpoint answered 307, and redirects are not followed.',
    });
    await office.submit();
    expect(await office.ended(1, { occasion: 'event' })).toMatchObject([{ state: 'sent', attempts: 2 }]);
    expect(elsewhere.connections).toBe(0);
  });

  test('an endpoint that answers 404 while it is being deployed loses no event', async ({ expect }) => {
    const office = await open();
    await subscribe(office, submitted, { status: 404 });
    await office.submit();
    expect(await office.ended(1)).toMatchObject([{ state: 'sent', attempts: 2 }]);
  });

  test('a post can be made again by hand, with the same id, to a new URL', async ({ expect }) => {
    const office = await open();
    const endpoint = await subscribe(office, submitted);
    await office.submit();
    const [{ id }] = await office.ended(1);
    await office.admin.ok('PATCH', `/webhooks/${endpoint.id}`, { url: `${endpoint.server.url}/moved` });
    await office.admin.ok('POST', `/deliveries/${id}/replay`, {});
    const [first, second] = await endpoint.posts(2);
    expect([second.url.pathname, second.headers['webhook-id'], second.body]).toEqual([
      '/moved',
      id,
      first.body,
    ]);
  });

  test('deleting a webhook discards what waits for it', async ({ expect }) => {
    const office = await open();
    const { id } = await subscribe(office, submitted);
    await office.admin.ok('PATCH', `/webhooks/${id}`, { paused: true });
    await office.submit();
    await expect.poll(() => office.log()).toHaveLength(1);
    await office.admin.ok('DELETE', `/webhooks/${id}`);
    expect(await office.log()).toMatchObject([{ state: 'discarded' }]);
    expect((await office.admin.ok('GET', '/webhooks')).items).toEqual([]);
    await office.admin.refused('not-found', 'POST', `/webhooks/${id}/test`, {});
  });

  test('a filter that no event matches is refused, and so is a 51st webhook', async ({ expect }) => {
    const { admin } = await open();
    const hook = (events) => ({ url: 'http://127.0.0.1:9/', events });
    const { errors } = await admin.refused(
      'validation',
      'POST',
      '/webhooks',
      hook(['request.*', 'requests.*']),
    );
    expect(errors).toMatchObject([{ field: 'events[1]' }]);
    const answers = await Promise.all(
      Array.from({ length: 52 }, () => admin.send('POST', '/webhooks', hook(submitted))),
    );
    expect(answers.filter(({ ok }) => !ok).map(({ code }) => code)).toEqual([
      'quota-exceeded',
      'quota-exceeded',
    ]);
  });
});
