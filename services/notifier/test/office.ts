import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Delivery, JsonObject, Page, RequestView } from '@countersign/contracts';
import { type Actor, eventually, type System, type TestTenant } from '@countersign/test-kit';
import { type ParsedMail, simpleParser } from 'mailparser';
import { systemWithFakes } from './world.ts';

export type Person = Actor & { email: string };

interface Options {
  system?: System;
  /** Fields of the one stage `pay/finance`, which by default takes any of ann, bob and cy. */
  stage?: JsonObject;
  laterStages?: JsonObject[];
  /** Nobody has an e-mail address. */
  unlisted?: boolean;
}

/** A tenant in which rae asks to pay, and ann, bob and cy are in finance. */
export class Office {
  readonly admin: Actor;

  private constructor(
    readonly system: System,
    readonly tenant: TestTenant,
    readonly rae: Person,
    readonly ann: Person,
    readonly bob: Person,
    readonly cy: Person,
  ) {
    this.admin = tenant.admin;
  }

  static async open({ stage, laterStages = [], unlisted, ...options }: Options = {}): Promise<Office> {
    const system = options.system ?? (await systemWithFakes());
    const tenant = await system.tenant();
    const hire = async (name: string, roles = ['finance']): Promise<Person> => {
      const email = `${name}@acme.example`;
      return Object.assign(await tenant.principal(name, { roles, ...(!unlisted && { email }) }), { email });
    };
    const people = await Promise.all([hire('rae', []), hire('ann'), hire('bob'), hire('cy')]);
    const stages = [{ name: 'finance', approvers: { roles: ['finance'] }, ...stage }, ...laterStages];
    await tenant.policy('pay', { match: { action: 'pay' }, stages });
    return new Office(system, tenant, ...people);
  }

  submit(fields: JsonObject = {}): Promise<RequestView> {
    return this.rae.ok('POST', '/requests', { action: 'pay', title: 'Pay invoice 1234', ...fields });
  }

  read({ id }: { id: string }): Promise<RequestView> {
    return this.admin.ok('GET', `/requests/${id}`);
  }

  approve(voter: Actor, { id }: { id: string }): Promise<RequestView> {
    return voter.ok('POST', `/approvals/${id}/approve`, {});
  }

  /** The deliveries that have these fields, oldest first. */
  async log(wanted: Partial<Delivery> = {}): Promise<Delivery[]> {
    const { items } = await this.admin.ok<Page<Delivery>>('GET', '/deliveries?limit=200');
    const fields = Object.entries(wanted);
    return items
      .filter((item) => fields.every(([name, value]) => Reflect.get(item, name) === value))
      .toReversed();
  }

  /** Waits until at least `count` such deliveries have ended, and none is pending. */
  ended(count: number, wanted: Partial<Delivery> = {}): Promise<Delivery[]> {
    return eventually(`${count} deliveries like ${JSON.stringify(wanted)} have ended`, async () => {
      const items = await this.log(wanted);
      return items.length >= count && items.every(({ state }) => state !== 'pending') && items;
    });
  }

  /** Waits for a mail, and reads it from the operator's folder. */
  async mail(to: Actor, occasion: Delivery['occasion']): Promise<ParsedMail> {
    const sent = await this.ended(1, { channel: 'email', recipient: to.id, occasion, state: 'sent' });
    return simpleParser(await readFile(join(this.system.mailDir, `${sent.at(-1)?.id}.eml`)));
  }
}

export function only<Item>(items: Item[]): Item {
  const [item] = items;
  if (item === undefined || items.length > 1) throw new Error(`Expected one, not ${JSON.stringify(items)}`);
  return item;
}
