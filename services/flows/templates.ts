import type { z } from 'zod';
import { fieldError } from '../../domain/errors.js';
import { CATALOG_VERSION, findInCatalog } from '../../domain/flows/catalog.js';
import { checkAs } from '../../domain/flows/refusal.js';
import { type Template, TEMPLATES } from '../../domain/flows/templates.js';
import type { Tenant } from '../tenants/tenant.js';
import { activeConfigurationsOf } from './configurations.js';
import type { Draft } from './flows.js';

/** Checks a template's parameters, and builds its draft. It stores nothing. */
export async function draftFrom(tenant: Tenant, templateId: string, given: object): Promise<Draft> {
  const template = findInCatalog(TEMPLATES, templateId, 'templateId');
  const read = checkAs('INVALID_TEMPLATE_PARAMS', 'params', template.params, given) as z.output<
    Template['params']
  > &
    Record<string, string>;
  for (const [name, providerId] of Object.entries(template.configurations)) {
    if (
      !(await activeConfigurationsOf(tenant, providerId)).some(({ id }) => id === read[name]?.toLowerCase())
    )
      throw fieldError(
        'INVALID_TEMPLATE_PARAMS',
        `params.${name}`,
        `must name an active configuration of the provider ${providerId}`,
      );
  }
  return {
    name: read.workflowName,
    description: read.workflowDescription ?? template.description,
    metadata: { templateId, templateVersion: CATALOG_VERSION },
    ...template.build(read as never),
  };
}
