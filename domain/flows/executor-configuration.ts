import { z } from 'zod';
import { authentication, baseUrl, LEAVES_ITS_BASE, method } from './connection.js';
import { mappingsSchema } from './data/mappings.js';
import { jsonObject, line } from './graph.js';

export const EXECUTOR_STATUSES = ['unconfigured', 'configured', 'tested', 'active', 'disabled'] as const;

export type ExecutorStatus = (typeof EXECUTOR_STATUSES)[number];

const endpoint = z.strictObject({
  name: line(200).min(1),
  path: line(2000).refine((path) => !LEAVES_ITS_BASE.test(path), 'must have no . or .. in it'),
  method,
  timeout: z.int().min(1).max(300).default(30),
  inputMapping: mappingsSchema.optional().describe('For a node that has none of its own.'),
  outputMapping: mappingsSchema.optional(),
});

export const executorBody = z.object({
  providerConfigId: z
    .guid('must be a UUID')
    .toLowerCase()
    .optional()
    .describe('Gives the base URL, the headers and the credentials, where they are not set here.'),
  baseUrl: baseUrl.optional(),
  endpoints: z
    .array(endpoint)
    .max(50)
    .refine(
      (list) => new Set(list.map(({ name }) => name)).size === list.length,
      'must differ in their names',
    )
    .default([]),
  authentication: authentication.optional(),
  metadata: jsonObject.optional(),
});

export type ExecutorBody = z.output<typeof executorBody>;
