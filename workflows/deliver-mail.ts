import { CancellationScope, proxyActivities, proxyLocalActivities } from '@temporalio/workflow';
import type { MailActivities, MailRef } from '../activities/mail.js';
import { FOR_THREE_DAYS, UNTIL_DONE } from '../temporal-config/retries.js';

const { sendMail } = proxyActivities<MailActivities>(FOR_THREE_DAYS);
const { giveUpMail } = proxyLocalActivities<MailActivities>(UNTIL_DONE);

/** Hands one e-mail to its SMTP server. It knows the mail by id only, so no key or password enters its history. */
export async function deliverMail(mail: MailRef): Promise<void> {
  // Giving up erases the text, which may hold a key, so it must follow a cancellation too.
  await sendMail(mail).catch(() => CancellationScope.nonCancellable(() => giveUpMail(mail)));
}
