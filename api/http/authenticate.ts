import type { Request } from 'express';
import { hashToken, matchesToken } from '../../adapters/secrets/tokens.js';
import type { Actor } from '../../domain/audit/actor.js';
import { DomainError } from '../../domain/errors.js';
import type { Tenant } from '../../services/tenants/tenant.js';
import { type Permission, PERMISSIONS } from './permissions.js';

/** Whom a credential stands for. The tenant comes from here, and never from anything else in a request. */
export interface Principal {
  tenant: Tenant;
  actor: Actor;
  permissions: readonly Permission[];
}

export type FindPrincipal = (apiKey: string) => Principal | undefined;

/** Knows one key, by its hash: an administrator's, for one tenant. */
export function administratorKey(apiKey: string, tenant: Tenant): FindPrincipal {
  const hash = hashToken(apiKey);
  const actor: Actor = { type: 'api_key', id: 'administrator', name: "The administrator's key" };
  return (offered) => (matchesToken(offered, hash) ? { tenant, actor, permissions: PERMISSIONS } : undefined);
}

export function authenticate(
  request: Request,
  findPrincipal: FindPrincipal,
  permission: Permission,
): Principal {
  // Midaz's clients and Prometheus send theirs as a bearer token.
  const apiKey = request.get('x-api-key') ?? /^Bearer (.+)$/i.exec(request.get('authorization') ?? '')?.[1];
  if (!apiKey) throw new DomainError('CREDENTIAL_MISSING', 'Send an API key in the X-API-Key header.');

  const principal = findPrincipal(apiKey);
  if (!principal) throw new DomainError('CREDENTIAL_INVALID', 'The API key is not valid.');
  if (!principal.permissions.includes(permission)) {
    throw new DomainError('NOT_PERMITTED', `The API key lacks the permission ${permission}.`);
  }
  return principal;
}
