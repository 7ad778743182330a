import type { PrincipalKind } from '../model/directory.ts';

/** The id of no principal and no tenant. The system token and the services act under it. */
export const nobody = '00000000-0000-0000-0000-000000000000';

/** Who a call is made for, as the gateway authenticated them. */
export interface Caller {
  id: string;
  /** `system` holds the system token. `internal` is a service acting on its own, as after a timer. */
  kind: PrincipalKind | 'system' | 'internal' | 'anonymous';
  roles: readonly string[];
  /** The JSON `{ address, userAgent }` of the call, sealed with the caller's own key. */
  origin?: string;
  /**
   * Set by an application that acts for this caller: the prefix of the actions that it owns, which only it may
   * submit, edit or execute. Nothing that comes through the gateway has one.
   */
  owns?: string;
}

export const systemCaller: Caller = { id: nobody, kind: 'system', roles: [] };
export const anonymousCaller: Caller = { id: nobody, kind: 'anonymous', roles: [] };
export const internalCaller: Caller = { id: nobody, kind: 'internal', roles: [] };

/** Role names are free, but these three also carry permissions. */
export type Permission = 'admin' | 'auditor' | 'executor';

/** Whether someone has a permission. An admin may also do what an auditor may. */
export function may({ roles }: Pick<Caller, 'roles'>, permission: Permission): boolean {
  return roles.includes(permission) || (permission === 'auditor' && roles.includes('admin'));
}
