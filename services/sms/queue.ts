import { v7 as uuidv7 } from 'uuid';
import type { Db } from '../../adapters/database/client.js';
import type { Definitions } from '../../domain/definitions/definitions.js';
import { render } from '../../domain/sms/catalogue.js';
import { chargingOf, type SendError } from '../../domain/sms/charging.js';
import { measure, transliterate } from '../../domain/sms/encoding.js';
import type { Message } from '../../domain/sms/message.js';
import type { SmsNetwork } from '../../domain/sms/network.js';
import { type Origin, originAt, originFor } from '../../domain/sms/routing.js';
import { driverNamed } from '../../domain/sms/settings.js';
import { readDefinitions } from '../definitions/read.js';
import type { Tenant } from '../tenants/tenant.js';

export interface NewText {
  /** Names what it is for. A second text under the same key is dropped. */
  key: string;
  type: string;
  /** A stranger is answered through the driver that they texted, from that number. */
  to: { memberId: string } | ({ phone: string } & Origin);
  message: Message;
  secrets?: string[];
  /** The member who pays, if not the one who gets it. Null for nobody. */
  chargeTo?: string | null;
}

export interface Sending {
  tenant: Tenant;
  db: Db;
  network: SmsNetwork;
}

interface Addressee {
  id: string;
  phone: string | null;
  smsEnabled: boolean;
  provider: string | null;
  group: string | null;
  groupId: string | null;
}

/**
 * Queues each text once, with its outbox event, in one statement. Call `wakeRelay` when that has committed.
 * A text to a member with no phone, or with SMS switched off, is only logged.
 */
export async function queueTexts(sending: Sending, texts: NewText[]): Promise<number> {
  const ids = texts.flatMap(({ to, chargeTo }) => [
    ...('memberId' in to ? [to.memberId] : []),
    ...(chargeTo ? [chargeTo] : []),
  ]);
  const members = await readAddressees(sending, ids);
  const definitions = await readDefinitions(sending.tenant, sending.db);
  const rows = texts.map((text) => toRow({ ...sending, definitions }, text, members));
  return sending.db.$executeRaw`
    WITH queued AS (
      INSERT INTO outbound_texts (id, key, type, driver, sender, recipient, member_id, charged_member_id, sealed_body,
        sealed_copy, encoding, parts, status, error, admitted_at, gateway_ids)
      SELECT id, key, type, driver, sender, recipient, member_id, charged_member_id, sealed_body,
        sealed_copy, encoding, parts, status, error, admitted_at, '{}'
      FROM json_populate_recordset(NULL::outbound_texts, ${JSON.stringify(rows)}::json)
      ON CONFLICT (key) DO NOTHING RETURNING id, status, admitted_at
    )
    INSERT INTO outbox_events (type, payload)
    SELECT 'sms.queued', jsonb_build_object('textId', id, 'isMetered', admitted_at IS NULL)
    FROM queued WHERE status = 'queued'`;
}

async function readAddressees({ db, network }: Sending, ids: string[]): Promise<Map<string, Addressee>> {
  const field = network.settings.memberSettings.providerCustomField ?? '';
  const members = await db.$queryRaw<Addressee[]>`
    SELECT m.id, m.phone, m.sms_enabled AS "smsEnabled", m.profile ->> ${field} AS provider, g.name AS group,
      m.group_id AS "groupId"
    FROM members m LEFT JOIN definitions g ON g.id = m.group_id WHERE m.id = ANY (${ids}::uuid[])`;
  return new Map(members.map((member) => [member.id, member]));
}

function toRow(
  { tenant, network, definitions }: Sending & { definitions: Definitions },
  text: NewText,
  members: Map<string, Addressee>,
): object {
  const { settings, catalogue } = network;
  const member = 'memberId' in text.to ? members.get(text.to.memberId) : undefined;
  const configuration = member && definitions.configurationOf(member);
  const usualOrigin = (): Origin | undefined =>
    originAt(settings, configuration?.setting('sms.driver')) ??
    originFor(settings, member?.provider ?? undefined);
  const { driver = '', from = '' } = ('phone' in text.to ? text.to : usualOrigin()) ?? {};
  const recipient = 'phone' in text.to ? text.to.phone : member?.phone;

  const write = (secrets?: string[]): string => {
    const written = render(catalogue, text.message, secrets);
    const isAscii =
      driverNamed(settings, driver)?.asciiOnly === true || configuration?.setting('sms.asciiOnly');
    return isAscii ? transliterate(written) : written;
  };
  const seal = (plain: string): string => `\\x${tenant.vault.seal(plain).toString('hex')}`;
  const body = write();

  const error: SendError | undefined = recipient
    ? member?.smsEnabled === false || configuration?.setting('sms.enabled') === false
      ? 'CHANNEL_OFF'
      : undefined
    : 'NO_PHONE';
  const payer = text.chargeTo === undefined ? member : members.get(text.chargeTo ?? '');
  const isCharged = chargingOf(settings, payer?.group) !== undefined;
  // A stranger has no configuration, and always has a cap of their own.
  const isCapped =
    !configuration ||
    settings.maxTextsPerMonth !== undefined ||
    configuration.setting('sms.maxPerMonth') !== null;
  const isMetered = isCharged || isCapped;
  return {
    id: uuidv7(),
    key: text.key,
    type: text.type,
    driver,
    sender: from,
    recipient,
    member_id: member?.id,
    charged_member_id: isCharged ? payer?.id : undefined,
    sealed_body: error ? undefined : seal(body),
    sealed_copy: seal(text.secrets?.length ? write(text.secrets) : body),
    ...measure(body),
    status: error ? 'failed' : 'queued',
    error,
    admitted_at: error || isMetered ? undefined : new Date(),
  };
}
