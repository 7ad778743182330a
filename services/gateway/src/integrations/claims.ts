import { integrationSubjects } from '@countersign/runtime';
import * as jwt from 'nats-jwt';

export interface NewAccount {
  /** Its public key. */
  account: string;
  /** The text of its one user's creds file. */
  creds: string;
}

const connectionLimits = { subs: 100, payload: 4096, data: -1 };
/** A revocation covers the users issued before its time. This one, in 9999, needs no clocks to agree. */
const everyUser = { '*': 253_370_764_800 };

/**
 * An integration gets an account of its own because NATS does not check a reply subject against a user's
 * permissions. In the services' account, a pull could have its replies published as events or calls.
 *
 * The account's key signs one user and is then dropped, so nobody can add another.
 */
export async function newAccount(id: string, expiresAt: Date | null): Promise<NewAccount> {
  const [key, user] = [jwt.createAccount(), jwt.createUser()];
  const account = key.getPublicKey();
  const rights: Partial<jwt.User> = {
    ...connectionLimits,
    pub: { allow: Object.values(integrationSubjects(account)), deny: [] },
    sub: { allow: ['_INBOX.>'], deny: [] },
  };
  const lifetime = expiresAt ? { exp: Math.ceil(expiresAt.getTime() / 1000) } : {};
  const token = await jwt.encodeUser(id, user, key, rights, lifetime);
  return { account, creds: Buffer.from(jwt.fmtCreds(token, user)).toString() };
}

/** It reaches its own consumer in the services' account, and has no JetStream of its own. */
export function openAccount(account: string, servicesAccount: string): Partial<jwt.Account> {
  const subjects = integrationSubjects(account);
  const imports = [
    ...Object.entries(subjects).map(([name, subject]) => ({ name, subject })),
    // Unless this one subject is taken, the server answers all of `$JS.API` itself, with "not enabled".
    { name: 'shadow', subject: subjects.info, local_subject: '$JS.API.INFO' },
  ];
  return {
    imports: imports.map((each) => ({ ...each, type: 'service', account: servicesAccount })),
    limits: { ...connectionLimits, conn: 20, imports: -1 },
  };
}

export function closedAccount(): Partial<jwt.Account> {
  return { revocations: everyUser, limits: { ...connectionLimits, conn: 20 } };
}
