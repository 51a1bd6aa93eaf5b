import { Prisma } from '../../adapters/database/generated/client.js';
import { fieldError } from '../../domain/errors.js';
import type { AllEffects } from '../definitions/editing.js';
import { wouldLoseValues } from '../definitions/field-values.js';
import { recordCreation, refuseDuplicate } from '../entities.js';
import { membersLedger } from '../ledger/ledgers.js';

const PROFILES = Prisma.sql`SELECT profile AS custom_values FROM members`;

export const memberEffects: AllEffects = {
  group: {
    /** A group is also the segment of its members' accounts. */
    async prepare({ db, actor }, { id, name, role }) {
      if (role === 'administrator' || (await db.segment.count({ where: { id } })) > 0) return;
      const data = { id, name, ledgerId: (await membersLedger(db)).id };
      const segment = await db.segment.create({ data }).catch(refuseDuplicate('SEGMENT_NAME_TAKEN', 'name'));
      await recordCreation(db, actor, 'segment', segment);
    },
    findData: async ({ db }, { id }) =>
      (await db.member.findFirst({ where: { groupId: id } })) ? 'members' : undefined,
  },

  passwordType: {
    findData: async ({ db }, { name }) =>
      (await db.credential.findFirst({ where: { kind: name } })) ? 'passwords' : undefined,
  },

  accessClientType: {
    findData: async ({ db }, { name }) =>
      (await db.accessClient.findFirst({ where: { type: name } })) ? 'access clients' : undefined,
  },

  profileField: {
    async prepare({ db }, field, before) {
      if (before && (await wouldLoseValues(db, PROFILES, before, field))) {
        const changed = field.type === before.type ? 'options' : 'type';
        throw fieldError('STILL_IN_USE', changed, "must keep the meaning of the values in members' profiles");
      }

      // A value that was private stays so until its member says otherwise.
      const { name, privacy } = field;
      const wasPrivate = before?.privacy === 'hidden' || before?.privacy === 'managersOnly';
      if (privacy !== 'hiddenUnlessShown' || !wasPrivate) return;
      await db.$executeRaw`
        UPDATE members SET hidden_fields = hidden_fields || ${name}::text
        WHERE profile ->> ${name} IS NOT NULL AND NOT ${name} = ANY (hidden_fields)`;
    },
    findData: async ({ db }, field) =>
      (await wouldLoseValues(db, PROFILES, field)) ? "values in members' profiles" : undefined,
  },
};
