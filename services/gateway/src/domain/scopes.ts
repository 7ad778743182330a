import type { TokenScope } from '@countersign/contracts';

/** The widest of a token's scopes. A token without any is not narrowed. */
export function reachOf(scopes: readonly TokenScope[] | null): TokenScope {
  if (!scopes || scopes.includes('admin')) return 'admin';
  return scopes.includes('write') ? 'write' : 'read';
}

/** Services see only roles, so an admin's narrower token reaches them as an auditor's. */
export function rolesWithin(reach: TokenScope, roles: readonly string[]): readonly string[] {
  if (reach === 'admin' || !roles.includes('admin')) return roles;
  return [...new Set(roles.map((role) => (role === 'admin' ? 'auditor' : role)))];
}

/** The scope that a call needs and its token lacks. */
export function missingScope(reach: TokenScope, method: string, access: string): TokenScope | undefined {
  if (access === 'admin' && reach !== 'admin') return 'admin';
  return reach === 'read' && !isSafe(method) ? 'write' : undefined;
}

/** Whether a method changes nothing. */
export function isSafe(method: string): boolean {
  return method === 'GET' || method === 'HEAD';
}
