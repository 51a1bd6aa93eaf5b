import { isRefusedForGood, sendOverSmtp } from '../../adapters/mail/smtp.js';
import { openJson } from '../../adapters/secrets/sealed-json.js';
import { readDefinitions } from '../definitions/read.js';
import type { Tenant } from '../tenants/tenant.js';
import type { Letter } from './queue.js';

/** It throws if the server may take the mail later. The settings are read anew each time, so a wrong one can be put right. */
export async function sendMail(tenant: Tenant, id: string): Promise<void> {
  const { sealed, configuration: name } = await tenant.db.mail.findUniqueOrThrow({ where: { id } });
  if (!sealed) return;
  const definitions = await readDefinitions(tenant);
  const configuration = definitions.configuration(definitions.find('configuration', name)?.name);
  const [user, password] = [configuration.setting('mail.user'), configuration.setting('mail.password')];
  const server = {
    host: configuration.setting('mail.host') ?? '',
    port: configuration.setting('mail.port'),
    security: configuration.setting('mail.security'),
    login: user === null ? undefined : { user, pass: password ?? '' },
  };
  const from = {
    address: configuration.setting('mail.fromAddress') ?? '',
    name: configuration.setting('mail.fromName') ?? configuration.setting('display.applicationName'),
  };

  const letter = openJson(tenant.vault, sealed) as Letter;
  const failure = await sendOverSmtp(tenant.outbound, server, { id, from, ...letter }).catch(
    (error: unknown) => error as Error,
  );
  if (failure) {
    await tenant.db.mail.update({ where: { id }, data: { error: failure.message.slice(0, 500) } });
    if (isRefusedForGood(failure)) return giveUpMail(tenant, id);
    // The server's own words may quote the address, and a failure enters the history.
    throw new Error('The SMTP server did not take the mail. /v1/mails has the cause.');
  }
  await tenant.db.mail.update({
    where: { id },
    data: { status: 'sent', sentAt: new Date(), sealed: null, error: null },
  });
}

export async function giveUpMail({ db }: Tenant, id: string): Promise<void> {
  await db.mail.updateMany({ where: { id, status: 'queued' }, data: { status: 'failed', sealed: null } });
}
