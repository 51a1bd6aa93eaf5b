// What each type of node takes in its `data`. Other keys are kept, since editors put their own there.
import { z } from 'zod';
import { eventChoices } from '../events/choices.js';
import { timeZone } from '../time/zones.js';
import { MAX_WAIT_SECONDS } from './bounds.js';
import { conditionProblem, expressionProblem } from './data/conditions.js';
import type { Json } from './data/json.js';
import { mappingsSchema } from './data/mappings.js';
import { templateProblem } from './data/template.js';
import { transformsSchema } from './data/transforms.js';
import { headersSchema, method } from './connection.js';
import { jsonObject, line } from './graph.js';
import { isSecretName } from './secrets.js';

function checkedBy<Value>(
  findProblem: (value: Value) => string | undefined,
): (value: Value, context: z.RefinementCtx) => void {
  return (value, context) => {
    const problem = findProblem(value);
    if (problem !== undefined) context.addIssue(`is not valid: ${problem}`);
  };
}

const templatedText = z.string().max(2000).superRefine(checkedBy<Json>(templateProblem));
const templatedObject = jsonObject.superRefine(checkedBy<Json>(templateProblem));
const seconds = z.int().min(1).max(MAX_WAIT_SECONDS);
const reference = z.guid('must be a UUID').toLowerCase();

export const condition = z.string().max(2000).superRefine(checkedBy(conditionProblem));

const test = {
  condition: condition.optional(),
  expression: z.string().max(2000).superRefine(checkedBy(expressionProblem)).optional(),
};

const reshaping = z.object({
  body: templatedObject.optional().describe('In place of `inputMapping`: JSON with {{placeholders}}.'),
  inputMapping: mappingsSchema.optional(),
  transforms: transformsSchema.optional(),
});

export const callData = reshaping.extend({
  executorId: line(100).optional(),
  providerConfigId: reference.optional(),
  executorConfigId: reference.optional(),
  endpointName: line(200).optional(),
  method: method.optional(),
  path: templatedText.optional(),
  accountId: templatedText.optional().describe("For Midaz's executors."),
  headers: headersSchema
    .superRefine(checkedBy<Json>(templateProblem))
    .refine(
      (headers) => !Object.keys(headers).some(isSecretName),
      'must hold no credential: those belong in the configuration',
    )
    .optional(),
  timeout: z.number().positive().max(300).optional().describe('Of one attempt, in seconds.'),
  retry: z
    .strictObject({
      attempts: z.int().min(1).max(20).optional(),
      intervalSeconds: z.number().min(0.01).max(300).optional().describe('The first wait. It doubles.'),
    })
    .optional(),
  outputMapping: mappingsSchema.optional(),
});

export const executorData = callData.extend({
  compensation: callData.strict().optional().describe('The call that undoes this one.'),
});

export const TRIGGER_DATA = {
  webhook: z.object({
    path: z
      .string()
      .max(200)
      .regex(/^\/*[\w.~@:-]+(\/[\w.~@:-]+)*\/*$/, 'must be a path such as /payouts/new'),
    method: method.default('POST'),
    verify_token: line(500).optional(),
  }),
  schedule: z
    .object({
      cron: line(200).min(1).optional().describe('Five fields, such as `0 6 * * MON`.'),
      everySeconds: seconds.optional(),
      timeZone: timeZone.optional(),
      input: jsonObject.default({}),
    })
    .refine(({ cron, everySeconds }) => (cron === undefined) !== (everySeconds === undefined), {
      path: ['cron'],
      error: 'or everySeconds is required, and not both',
    }),
  event: z.object({ events: eventChoices, ...test }),
};

export const ACTION_DATA = {
  set_output: z.object({ output: templatedObject }),
  log: z.object({
    message: templatedText.default(''),
    level: z.enum(['debug', 'info', 'warn', 'error']).catch('info'),
  }),
  transform: reshaping,
  fail: z.object({ message: templatedText.min(1) }),
};

export const conditionalData = z
  .object(test)
  .refine(({ condition, expression }) => (condition === undefined) !== (expression === undefined), {
    path: ['condition'],
    error: 'or expression is required, and not both',
  });

export const waitData = z
  .object({ seconds: seconds.optional(), until: templatedText.optional() })
  .refine(({ seconds, until }) => (seconds === undefined) !== (until === undefined), {
    path: ['seconds'],
    error: 'or until is required, and not both',
  });

export const approvalData = z.object({
  title: templatedText.min(1),
  details: templatedObject.default({}),
  approvals: z.int().min(1).max(5).default(1),
  timeoutSeconds: seconds.optional(),
  allowStarter: z.boolean().default(false),
});

export const callbackData = z.object({
  timeoutSeconds: seconds.default(24 * 60 * 60),
  outputMapping: mappingsSchema.optional(),
});

export type Call = z.output<typeof callData>;
export type Reshaping = z.output<typeof reshaping>;
export type Test = z.output<typeof conditionalData>;
export type Timetable = z.output<typeof TRIGGER_DATA.schedule>;
