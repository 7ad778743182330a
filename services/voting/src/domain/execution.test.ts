import { durationMs } from '@countersign/contracts';
import { describe, expect, test } from 'vitest';
import { cancel } from './authoring.ts';
import { correctExecution, finishExecution, lapseExecution, startExecution } from './execution.ts';
import { followParent } from './family.ts';
import { oneStage, Scene, users } from './testing/scene.ts';

const cast = {
  ann: {},
  runner: { roles: ['executor'] },
  teller: { roles: ['treasury'] },
  root: { roles: ['admin'] },
};
const granting = (rest: object = {}) =>
  new Scene(cast, { match: { action: '*' }, effect: 'approve', ...rest });

function start(scene: Scene, executor = 'asker', executionId = 'first', digest = scene.request.digest) {
  return scene.act((request) =>
    startExecution(request, {
      executionId,
      leaseId: executionId,
      executor: scene.caller(executor),
      digest,
      fencingToken: 1,
    }),
  );
}
const finish = (scene: Scene, outcome: 'succeeded' | 'failed', executionId = 'first') =>
  scene.act((request) => finishExecution(request, { executionId, outcome }));
const lapse = (scene: Scene, executionId = 'first') =>
  scene.act((request, { now }) => lapseExecution(request, executionId, now));
const correct = (scene: Scene) =>
  scene.act((request) =>
    correctExecution(request, { executionId: 'first', outcome: 'succeeded', by: 'root', reason: null }),
  );

describe('a grant', () => {
  test('is for one execution of one digest, within its window', () => {
    const scene = granting().submit();
    expect([start(scene, 'asker', 'first', 'other'), start(scene), start(scene)]).toEqual([
      'stale-digest',
      'done',
      'invalid-state',
    ]);
    expect(
      start(
        granting({ execute: { within: '1h' } })
          .submit()
          .idle('1h'),
      ),
    ).toBe('invalid-state');
  });

  test('is for the requester or an executor, unless the policy names others', () => {
    const who = (rest: object) =>
      ['asker', 'runner', 'teller', 'root'].filter((name) => start(granting(rest).submit(), name) === 'done');
    expect(who({})).toEqual(['asker', 'runner']);
    expect(who({ execute: { by: { roles: ['treasury'] } } })).toEqual(['teller']);
    expect(
      start(
        granting({ execute: { by: { roles: ['treasury'] } } })
          .submit()
          .change('teller', { roles: [] }),
        'teller',
      ),
    ).toBe('forbidden');
  });

  test('ends with a reported failure, whatever retries are left', () => {
    const scene = granting({ execute: { retries: 3 } }).submit();
    start(scene);
    expect([finish(scene, 'failed'), finish(scene, 'succeeded'), lapse(scene), scene.request.state]).toEqual([
      'done',
      'unchanged',
      'unchanged',
      'failed',
    ]);
  });
});

describe('a lapse', () => {
  test('is retried as often as the policy allows, and the lapsed executor cannot report', () => {
    const scene = granting({ execute: { retries: 1 } }).submit();
    start(scene);
    lapse(scene);
    expect([start(scene, 'asker', 'second'), finish(scene, 'succeeded')]).toEqual(['done', 'unchanged']);
    lapse(scene, 'second');
    expect([scene.request.state, scene.request.executions.map(({ outcome }) => outcome)]).toEqual([
      'failed',
      ['unknown', 'unknown'],
    ]);
  });

  test('never lengthens the window', () => {
    const scene = granting({ execute: { retries: 1, within: '1h' } }).submit();
    start(scene);
    lapse(scene.idle('1h'));
    expect(scene.request.state).toBe('failed');
  });

  test('is corrected beside its outcome, which also takes a retry off offer', () => {
    const scene = granting({ execute: { retries: 1 } }).submit();
    start(scene);
    expect([correct(scene), lapse(scene), correct(scene), scene.request.state]).toEqual([
      'invalid-state',
      'done',
      'done',
      'completed',
    ]);
    expect(scene.request.executions).toMatchObject([
      { outcome: 'unknown', corrections: [{ outcome: 'succeeded' }] },
    ]);
  });
});

describe('a child', () => {
  const follow = (child: Scene, parent: Scene) =>
    child.act((request, { now }) => followParent(request, parent.request, now));
  const abandon = (scene: Scene) => scene.act((request) => cancel(request, scene.caller('asker'), null));

  test('cannot start, nor expire, before its parent completes, and its window opens then', () => {
    const parent = granting().submit({ title: 'parent' });
    const child = granting({ execute: { within: '1h' } })
      .submit({}, parent.request)
      .wait('5h');
    expect([child.request.state, start(child)]).toEqual(['approved', 'invalid-state']);
    start(parent);
    finish(parent, 'succeeded');
    follow(child, parent);
    expect(child.request.window).toEqual({ opensAt: child.now, endsAt: child.now + durationMs('1h') });
    expect(start(child)).toBe('done');
  });

  test.each([
    [true, 'rejected'],
    [false, 'pending'],
  ])('of a cancelled parent with `cascade: %s` is %s', (cascade, state) => {
    const parent = granting({ cascade }).submit({ title: 'parent' });
    const child = new Scene(cast, oneStage(users('ann'))).submit({}, parent.request);
    abandon(parent);
    follow(child, parent);
    expect(child.request).toMatchObject({ state, waitsFor: null });
  });

  test('cannot be made for a parent that will never complete', () => {
    const parent = granting().submit({ title: 'parent' });
    abandon(parent);
    expect(() => granting().submit({}, parent.request)).toThrow('invalid-state');
  });
});
