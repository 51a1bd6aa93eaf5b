/** Every workflow and activity input names the tenant that it works for. */
export interface ForTenant {
  tenantId: string;
}
