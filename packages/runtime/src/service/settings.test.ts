import { expect, test } from 'vitest';
import { Settings } from './settings.ts';

const valid = {
  DATABASE_URL: 'postgres://role:hunter2@db/countersign',
  NATS_URL: 'nats://one:4222, nats://two:4222',
  REDIS_URL: 'redis://cache',
  COUNTERSIGN_MASTER_KEY: Buffer.alloc(32).toString('base64'),
};

test('an empty variable is an unset one', () => {
  const settings = new Settings({ ...valid, SMTP_URL: '', COUNTERSIGN_PORT: '' });
  expect([settings.smtpUrl, settings.port, settings.publicUrl]).toEqual([
    undefined,
    8080,
    'http://localhost:8080',
  ]);
  expect(settings.natsUrls).toEqual(['nats://one:4222', 'nats://two:4222']);
});

test('every wrong variable is named, and no value is shown', () => {
  const wrong = {
    ...valid,
    DATABASE_URL: 'mysql://role:hunter2@db',
    REDIS_URL: '',
    COUNTERSIGN_PORT: '70000',
  };
  expect(() => new Settings(wrong)).toThrow(
    'DATABASE_URL must be a postgres:// URL; REDIS_URL is required; COUNTERSIGN_PORT must be a port, from 0 to 65535.',
  );
});
