import { z } from 'zod';
import { publicId } from '../../../domain/ids.js';
import type { Visitor } from '../../../services/access/visitor.js';
import { accessTo } from '../../../services/records/access.js';
import { changeRecord, createRecord, removeRecord } from '../../../services/records/change.js';
import { type FoundRecord, readRecord, searchRecords } from '../../../services/records/read.js';
import {
  created,
  CREATED,
  customValues,
  DONE,
  fieldFilters,
  key,
  NO_CONTENT,
  ofOwner,
  periodIn,
  range,
  version,
} from '../fields.js';
import { type MemberRoute, memberRoute } from '../http/route.js';
import { paged, pageOf, pageQuery } from '../paging.js';
import { fieldValue, ref, showRef, showUser, showValues, user } from '../shapes.js';

export const recordFilters = z.object({
  keywords: z.string().max(200).optional(),
  customFields: fieldFilters,
  creationPeriod: range,
  createdBy: key.optional(),
});

const recordResult = z
  .object({
    id: z.string(),
    display: z.string().describe("The start of its first value, or its type's label."),
    kind: z.enum(['user', 'system']),
    creationDate: z.iso.datetime(),
    createdBy: user.nullish(),
    lastModificationDate: z.iso.datetime().optional(),
    lastModifiedBy: user.nullish(),
    customValues: z.record(z.string(), z.string()),
  })
  .meta({ id: 'RecordResult' });

const recordView = recordResult.extend({
  type: ref,
  user: user.nullish(),
  customValues: z.array(fieldValue),
  canEdit: z.boolean(),
  canRemove: z.boolean(),
  version: z.int(),
});

const DISPLAY_LENGTH = 100;

function showResult(visitor: Visitor, record: FoundRecord): z.input<typeof recordResult> {
  const { type, createdBy, modifiedBy, customValues } = record;
  const [first = type.label] = type.fields.flatMap(({ name }) => customValues[name] ?? []);
  return {
    id: publicId(record.id),
    display: Array.from(first).slice(0, DISPLAY_LENGTH).join(''),
    kind: record.owner ? 'user' : 'system',
    creationDate: record.createdAt.toISOString(),
    createdBy: createdBy && showUser(visitor, createdBy),
    lastModificationDate: record.modifiedAt?.toISOString(),
    lastModifiedBy: modifiedBy && showUser(visitor, modifiedBy),
    customValues,
  };
}

function showView(visitor: Visitor, record: FoundRecord): z.input<typeof recordView> {
  const canEdit = accessTo(visitor, record) === 'edit';
  return {
    ...showResult(visitor, record),
    type: showRef(record.type),
    user: record.owner && showUser(visitor, record.owner),
    customValues: showValues(record.type.fields, record.customValues),
    canEdit,
    canRemove: canEdit,
    version: record.version,
  };
}

const common = { tag: 'Members: records', access: 'signedIn' } as const;
const all = { ...common, path: '/api/{owner}/records/{type}' };
const one = { ...common, path: '/api/records/{id}' };
const ofFolder = ofOwner.extend({ type: key });
const params = z.object({ id: key });
const body = z.object({ customValues: customValues.default({}) });

export const recordRoutes: MemberRoute[] = [
  memberRoute({
    ...all,
    id: 'searchOwnerRecords',
    method: 'get',
    summary: "Search a user's records of a type, or the system's",
    request: { params: ofFolder, query: pageQuery.extend(recordFilters.shape) },
    responses: pageOf(recordResult),
    async handle({ visitor, params, query }) {
      const creationPeriod = periodIn(visitor, 'creationPeriod', query.creationPeriod);
      const page = await searchRecords(visitor, { ...query, ...params, creationPeriod });
      return paged(page, (record) => showResult(visitor, record));
    },
  }),

  memberRoute({
    ...all,
    id: 'createOwnerRecord',
    method: 'post',
    summary: 'Add a record',
    isConfirmed: true,
    request: { params: ofFolder, body },
    responses: CREATED,
    errors: ['TOO_MANY_ITEMS'],
    async handle({ visitor, params, body, call }) {
      const id = await createRecord(visitor, params.owner, params.type, body.customValues);
      return created(`${call.rootPath}/api/records`, id);
    },
  }),

  memberRoute({
    ...one,
    id: 'viewOwnerRecord',
    method: 'get',
    summary: 'Read a record',
    request: { params },
    responses: { 200: { description: 'The record', schema: recordView } },
    handle: async ({ visitor, params }) => ({
      status: 200,
      body: showView(visitor, await readRecord(visitor, params.id)),
    }),
  }),

  memberRoute({
    ...one,
    id: 'updateOwnerRecord',
    method: 'put',
    summary: 'Change a record',
    isConfirmed: true,
    request: { params, body: body.extend({ version }) },
    responses: NO_CONTENT,
    errors: ['STALE_VERSION'],
    async handle({ visitor, params, body }) {
      await changeRecord(visitor, params.id, body);
      return DONE;
    },
  }),

  memberRoute({
    ...one,
    id: 'deleteOwnerRecord',
    method: 'delete',
    summary: 'Remove a record',
    isConfirmed: true,
    request: { params },
    responses: NO_CONTENT,
    async handle({ visitor, params }) {
      await removeRecord(visitor, params.id);
      return DONE;
    },
  }),
];
