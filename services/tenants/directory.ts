import type { Tenant } from './tenant.js';

export interface TenantDirectory {
  /** Throws for a tenant that this process does not serve. */
  get: (id: string) => Promise<Tenant>;
  all: () => Tenant[];
}

export function createDirectory(tenants: Tenant[]): TenantDirectory {
  return {
    get(id) {
      const tenant = tenants.find((candidate) => candidate.id === id);
      return tenant ? Promise.resolve(tenant) : Promise.reject(new Error(`Tenant ${id} is not served here`));
    },
    all: () => tenants,
  };
}
