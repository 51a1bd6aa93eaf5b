import { smsSettings } from '../../../domain/sms/settings.js';
import { readSmsSettings, saveSmsSettings } from '../../../services/sms/settings.js';
import { type Route, route } from '../../http/route.js';

const responses = { 200: { description: 'The settings, with every default filled in', schema: smsSettings } };

export const smsSettingsRoutes: Route[] = [
  route({
    id: 'getSmsSettings',
    method: 'get',
    path: '/v1/sms/settings',
    tag: 'SMS',
    summary: "Read the network's SMS settings",
    permission: 'sms:configure',
    request: {},
    responses,
    errors: ['SMS_NOT_SET_UP'],
    handle: async ({ tenant }) => ({ status: 200, body: await readSmsSettings(tenant.db) }),
  }),

  route({
    id: 'putSmsSettings',
    method: 'put',
    path: '/v1/sms/settings',
    tag: 'SMS',
    summary: "Replace the network's SMS settings",
    description: 'They apply from the next text, in every process.',
    permission: 'sms:configure',
    request: { body: smsSettings },
    responses,
    errors: ['ASSET_NOT_FOUND'],
    async handle({ tenant, actor, body }) {
      await tenant.db.$transaction((db) => saveSmsSettings(db, actor, body));
      return { status: 200, body };
    },
  }),
];
