// Stryker has Vitest start a worker, and import everything again, for each mutant. That is nine tenths of a run,
// and Vitest has no setting against it. So its worker is told once to start, and never to stop.
import { ThreadsPoolWorker } from 'vitest/node';

export function keepOneWorker() {
  const worker = ThreadsPoolWorker.prototype;
  const { start, send } = Object.getOwnPropertyDescriptors(worker);
  let [thread, config, isStarted] = [undefined, undefined, false];
  const answer = (type) =>
    setImmediate(() => thread.emit('message', { type, __vitest_worker_response__: true }));

  worker.start = async function () {
    const isAlive = thread && thread.threadId !== -1;
    if (isAlive) return void Reflect.set(this, '_thread', thread);
    await start.value.call(this);
    [thread, isStarted] = [Reflect.get(this, '_thread'), false];
  };
  worker.stop = async () => {};
  worker.send = function (message) {
    const request = message?.['__vitest_worker_request__'] && message.type;
    if (request === 'stop') return answer('stopped');
    if (request === 'start') {
      ({ config } = message.context);
      if (isStarted) return answer('started');
      isStarted = true;
    }
    // Each run's settings name the tests that cover its mutant.
    send.value.call(
      this,
      request === 'run' ? { ...message, context: { ...message.context, config } } : message,
    );
  };
}
