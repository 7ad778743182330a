import type { Caller, Connections } from './caller.ts';

export interface Principal {
  readonly id: string;
  readonly call: Caller;
}

export interface Tenant {
  readonly id: string;
  readonly admin: Caller;
  principal(name: string, fields?: object): Promise<Principal>;
  policy(name: string, policy: object): Promise<unknown>;
}

const callsPerMinute = 10_000_000;

/** A new tenant. Its rate limits are raised through the API, and the limiter still counts every call. */
export async function newTenant(connections: Connections, systemToken: string): Promise<Tenant> {
  const name = `bench-${crypto.randomUUID()}`;
  const tenant = await connections.as(systemToken)<{ id: string; adminToken: string }>(
    'POST',
    '/admin/tenants',
    { name },
  );
  const admin = connections.as(tenant.adminToken);
  await admin('PATCH', '/tenant', { rateLimits: { human: callsPerMinute, other: callsPerMinute } });
  return {
    id: tenant.id,
    admin,
    async principal(name, fields) {
      const { id } = await admin<{ id: string }>('POST', '/principals', { name, ...fields });
      const { token } = await admin<{ token: string }>('POST', `/principals/${id}/tokens`, {});
      return { id, call: connections.as(token) };
    },
    policy: (name, policy) => admin('PUT', `/policies/${name}`, { name, ...policy }),
  };
}
