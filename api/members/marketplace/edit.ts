import { z } from 'zod';
import { AD_ACTIONS, type AdAction, adText, type Period } from '../../../domain/marketplace/ad.js';
import { requireOver, type Visitor } from '../../../services/access/visitor.js';
import { actOnAd, changeAd, createAd, removeAd } from '../../../services/marketplace/change.js';
import type { AdChanges } from '../../../services/marketplace/check.js';
import { listAdCurrencies } from '../../../services/marketplace/currencies.js';
import { readAd } from '../../../services/marketplace/read.js';
import { TO_EDIT } from '../../../services/marketplace/visibility.js';
import { locateOwner } from '../../../services/members/locate.js';
import { decimal } from '../../v1/fields.js';
import {
  CREATED,
  created,
  customValues,
  DONE,
  key,
  moment,
  momentIn,
  NO_CONTENT,
  ofUser,
  version,
  wholeNumber,
} from '../fields.js';
import { type MemberRoute, memberRoute } from '../http/route.js';
import { currency, fieldShape, showCurrency, showField } from '../shapes.js';
import { adToEdit, categoryTree, showAdToEdit, showCategories } from './shapes.js';

const period = z.object({ begin: moment.optional(), end: moment.optional() }).optional();

export const adBody = adText.extend({
  customValues: customValues.optional(),
  currency: key.optional().describe("By default, that of the first account type of the owner's group."),
  price: decimal.optional(),
  promotionalPrice: decimal.optional(),
  promotionalPeriod: period,
  publicationPeriod: period,
  hidden: z.boolean().optional(),
});

type Written = Pick<z.output<typeof adBody>, 'promotionalPeriod' | 'publicationPeriod' | 'hidden'>;

export function toAdChanges(visitor: Visitor, body: Omit<AdChanges, keyof Written> & Written): AdChanges {
  const read = (field: 'promotionalPeriod' | 'publicationPeriod'): Period => ({
    begin: momentIn(visitor, `${field}.begin`, body[field]?.begin),
    end: momentIn(visitor, `${field}.end`, body[field]?.end, 'end'),
  });
  return {
    ...body,
    isHidden: body.hidden,
    promotionalPeriod: read('promotionalPeriod'),
    publicationPeriod: read('publicationPeriod'),
  };
}

export const AD_ACTION_SUMMARIES: Record<AdAction, string> = {
  hide: 'Hide an advertisement',
  unhide: 'Show a hidden advertisement again',
  draft: 'Take an advertisement back to a draft',
  submit: 'Publish a draft, or ask for its approval',
  approve: 'Approve a pending advertisement',
  reject: 'Send a pending advertisement back to a draft',
};

export const ifUnchanged = z.object({
  version: wholeNumber(1, 2 ** 31)
    .optional()
    .describe('The one that was read. A change since then gives 409.'),
});

const form = z.object({
  categories: categoryTree,
  currencies: z.array(currency),
  customFields: z.array(fieldShape),
  requiresAuthorization: z.boolean(),
});

async function showForm(visitor: Visitor, owner: { groupId: string | null }): Promise<z.input<typeof form>> {
  const { tenant, definitions } = visitor;
  return {
    categories: showCategories(definitions),
    currencies: (await listAdCurrencies(tenant.db)).map(showCurrency),
    customFields: definitions.all('adField').map(showField),
    requiresAuthorization: definitions.configurationOf(owner).setting('ads.requireApproval'),
  };
}

const common = { tag: 'Members: marketplace', access: 'signedIn' } as const;
const params = z.object({ ad: key });

export const adEditRoutes: MemberRoute[] = [
  memberRoute({
    ...common,
    id: 'getAdDataForNew',
    method: 'get',
    path: '/api/{user}/marketplace/data-for-new',
    summary: 'Tell what the form for a new advertisement needs',
    request: { params: ofUser },
    responses: { 200: { description: 'The choices', schema: form } },
    handle: async ({ visitor, params }) => ({
      status: 200,
      body: await showForm(visitor, await locateOwner(visitor, params.user, TO_EDIT)),
    }),
  }),

  memberRoute({
    ...common,
    id: 'createUserAd',
    method: 'post',
    path: '/api/{user}/marketplace',
    summary: 'Publish an advertisement',
    request: {
      params: ofUser,
      body: adBody.extend({
        kind: z.literal('simple').optional(),
        images: z.array(key).optional().describe('The ids of temporary images.'),
        submitForAuthorization: z.boolean().default(true).describe('False keeps it as a draft.'),
      }),
    },
    responses: CREATED,
    errors: ['TOO_MANY_ITEMS'],
    async handle({ visitor, params, body, call }) {
      const ad = {
        ...toAdChanges(visitor, body),
        images: body.images,
        isDraft: !body.submitForAuthorization,
      };
      const id = await createAd(visitor, params.user, ad);
      return created(`${call.rootPath}/api/marketplace`, id);
    },
  }),

  memberRoute({
    ...common,
    id: 'getAdDataForEdit',
    method: 'get',
    path: '/api/marketplace/{ad}/data-for-edit',
    summary: 'Read an advertisement as it is to be sent back',
    request: { params },
    responses: {
      200: {
        description: 'It, and the choices',
        schema: form.extend({ advertisement: adToEdit }),
      },
    },
    async handle({ visitor, params }) {
      const ad = await readAd(visitor, params.ad);
      requireOver(visitor, ad.owner, TO_EDIT);
      const advertisement = showAdToEdit(visitor, ad);
      return { status: 200, body: { ...(await showForm(visitor, ad.owner)), advertisement } };
    },
  }),

  memberRoute({
    ...common,
    id: 'updateUserAd',
    method: 'put',
    path: '/api/marketplace/{ad}',
    summary: 'Change an advertisement',
    description: 'A price that is left out is taken away.',
    request: { params, body: adBody.extend({ version }) },
    responses: NO_CONTENT,
    errors: ['STALE_VERSION'],
    async handle({ visitor, params, body }) {
      const { price = null, promotionalPrice = null, version } = body;
      await changeAd(visitor, params.ad, { ...toAdChanges(visitor, body), price, promotionalPrice, version });
      return DONE;
    },
  }),

  memberRoute({
    ...common,
    id: 'deleteUserAd',
    method: 'delete',
    path: '/api/marketplace/{ad}',
    summary: 'Remove an advertisement',
    request: { params },
    responses: NO_CONTENT,
    async handle({ visitor, params }) {
      await removeAd(visitor, params.ad);
      return DONE;
    },
  }),

  ...AD_ACTIONS.map((action) =>
    memberRoute({
      ...common,
      id: `${action}UserAd`,
      method: 'post',
      path: `/api/marketplace/{ad}/${action === 'submit' ? 'request-authorization' : action}`,
      summary: AD_ACTION_SUMMARIES[action],
      request: { params, query: ifUnchanged },
      responses: NO_CONTENT,
      errors: ['ILLEGAL_ACTION', 'STALE_VERSION'],
      async handle({ visitor, params, query }) {
        await actOnAd(visitor, params.ad, action, query.version);
        return DONE;
      },
    }),
  ),
];
