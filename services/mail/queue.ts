import type { Db } from '../../adapters/database/client.js';
import type { Member } from '../../adapters/database/generated/client.js';
import { sealJson } from '../../adapters/secrets/sealed-json.js';
import type { ActiveConfiguration } from '../../domain/configuration/active.js';
import { languageOf } from '../../domain/configuration/formats.js';
import { DomainError } from '../../domain/errors.js';
import { type MailFields, type MailTopic, writeMail } from '../../domain/mail/texts.js';
import type { Tenant } from '../tenants/tenant.js';

export type Addressee = Pick<Member, 'id' | 'email' | 'language'>;

export interface Letter {
  to: string;
  subject: string;
  text: string;
}

export function canMail(configuration: ActiveConfiguration, addressee?: Pick<Addressee, 'email'>): boolean {
  return (
    configuration.setting('mail.host') !== null &&
    configuration.setting('mail.fromAddress') !== null &&
    addressee?.email !== null
  );
}

export function wordsFor<Topic extends MailTopic>(
  configuration: ActiveConfiguration,
  { language }: Pick<Addressee, 'language'>,
  topic: Topic,
  fields: MailFields[Topic],
): Omit<Letter, 'to'> {
  const network = configuration.setting('display.applicationName');
  return writeMail(languageOf(configuration, language), topic, { ...fields, network });
}

/** `db` is a transaction. Call `wakeRelay` when it has committed. `configuration` is the addressee's. */
export async function queueMail<Topic extends MailTopic>(
  { tenant, db, configuration }: { tenant: Tenant; db: Db; configuration: ActiveConfiguration },
  addressee: Addressee,
  topic: Topic,
  fields: MailFields[Topic],
): Promise<void> {
  if (addressee.email === null || !canMail(configuration))
    throw new DomainError(
      'EMAIL_NOT_SENT',
      "The user has no e-mail address, or the configuration's mail.host or mail.fromAddress is not set.",
    );
  const letter: Letter = { to: addressee.email, ...wordsFor(configuration, addressee, topic, fields) };
  const { id: mailId } = await db.mail.create({
    data: {
      configuration: configuration.own.name,
      topic,
      memberId: addressee.id,
      sealed: sealJson(tenant.vault, letter),
    },
  });
  await db.outboxEvent.createMany({ data: { type: 'mail.queued', payload: { mailId } } });
}
