import { startSystem, type System } from '@countersign/test-kit';
import { FakePagerDuty } from './fake-pagerduty.ts';
import { FakeSlack } from './fake-slack.ts';
import { FakeTwilio } from './fake-twilio.ts';
import { Loopback } from './loopback.ts';

export const publicUrl = 'https://countersign.example';

export const slack = new FakeSlack();
export const twilio = new FakeTwilio();
export const pagerDuty = new FakePagerDuty();

let started: Promise<System> | undefined;

/** One system for all the files of a worker, whose providers are the fakes above. Each test has its own accounts. */
export function systemWithFakes(): Promise<System> {
  return (started ??= start());
}

async function start(): Promise<System> {
  const urlOf = async (fake: FakeSlack | FakeTwilio | FakePagerDuty): Promise<string> =>
    (await Loopback.start((request) => fake.answer(request))).url;
  return startSystem({
    env: {
      COUNTERSIGN_PUBLIC_URL: publicUrl,
      COUNTERSIGN_SLACK_URL: await urlOf(slack),
      COUNTERSIGN_TWILIO_URL: await urlOf(twilio),
      COUNTERSIGN_PAGERDUTY_URL: await urlOf(pagerDuty),
    },
  });
}
