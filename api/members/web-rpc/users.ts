import { z } from 'zod';
import { publicId } from '../../../domain/ids.js';
import { profileForm } from '../../../domain/members/profile.js';
import { registrationForm } from '../../../domain/members/registration.js';
import { validate } from '../../../domain/validate.js';
import { requireConfirmation } from '../../../services/access/confirm.js';
import { EDITING } from '../../../services/members/change.js';
import { editingRules, editProfile } from '../../../services/members/edit.js';
import { locateMember, locateOwner } from '../../../services/members/locate.js';
import { readProfile } from '../../../services/members/profiles.js';
import { registerMember } from '../../../services/members/register.js';
import { groupsForRegistration, registrationRules } from '../../../services/members/registration-rules.js';
import { searchMembers } from '../../../services/members/search/search.js';
import { wholeNumber } from '../fields.js';
import { confirmationIn } from '../http/arrive.js';
import { customValueDTOs, fieldActions, valuesIn } from './custom-values.js';
import { operation, type Service } from './operation.js';
import { collection, constantOf, entity, model, namedVO, paging, showPage, truth, userVO } from './values.js';

const GROUP = 'users.groups.GroupVO';

const query = paging.extend({ keywords: z.string().max(200).optional(), groups: collection(entity) });

/** These only rename fields. The forms of the REST API then check them. */
const phones = collection(
  z
    .looseObject({ rawNumber: z.unknown().optional() })
    .transform(({ rawNumber, ...phone }) => ({ number: rawNumber, ...phone })),
);

const passwords = collection(z.looseObject({ type: entity.optional(), assign: truth })).transform((list) =>
  list?.filter(({ assign }) => assign !== false),
);

const profileDTO = z.looseObject({ customValues: valuesIn });

const registrationDTO = profileDTO.extend({
  group: entity,
  passwords,
  mobilePhones: phones,
  landLinePhones: phones,
  addresses: collection(z.unknown()),
});

function through<Form extends z.ZodType>(form: Form, dto: object): z.output<Form> {
  return validate(form, dto, 'body') as z.output<Form>;
}

export const userService: Service = {
  search: operation({
    params: { query: query.default({}) },
    isReadOnly: true,
    isOpenToGuests: true,
    async run({ query }, { visitor }) {
      // These clients print the total, so it is counted however many match.
      const { skipTotalCount = visitor.configuration.setting('results.skipTotalCount'), currentPage: page } =
        query;
      return showPage(await searchMembers(visitor, { ...query, page, skipTotalCount }), (member) =>
        userVO(visitor, member),
      );
    },
  }),

  locate: operation({
    params: { locator: entity },
    isReadOnly: true,
    run: async ({ locator }, { visitor }) => userVO(visitor, await locateMember(visitor, locator)),
  }),

  getSearchData: operation({
    params: { context: z.unknown().optional(), broker: z.unknown().optional() },
    isReadOnly: true,
    run(_params, { visitor }) {
      const groups = visitor.permissions.has('users:register') ? groupsForRegistration(visitor) : [];
      return {
        ...model('users.users.UserSearchData'),
        initialGroups: groups.map((group) => namedVO(GROUP, group)),
      };
    },
  }),

  getDataForNew: operation({
    params: { params: z.object({ group: entity }) },
    isReadOnly: true,
    isOpenToGuests: true,
    run({ params }, { visitor }) {
      const { group, fields } = registrationRules(visitor, params.group);
      const types = visitor.definitions
        .all('passwordType')
        .filter(({ atRegistration, mode }) => atRegistration && mode === 'manual');
      return {
        ...model('users.users.UserRegistrationData'),
        dto: { ...model('users.users.UserRegistrationDTO'), group: namedVO(GROUP, group) },
        passwordsData: types.map((type) => ({
          ...model('users.users.PasswordRegistrationData'),
          type: namedVO('access.passwordtypes.PasswordTypeVO', type),
        })),
        profileFieldActions: fieldActions(fields),
      };
    },
  }),

  register: operation({
    params: { user: registrationDTO },
    isOpenToGuests: true,
    async run({ user }, { visitor }) {
      const { member, status } = await registerMember(visitor, through(registrationForm, user));
      return {
        ...model('users.users.UserRegistrationResult'),
        user: userVO(visitor, member),
        status: constantOf(status),
      };
    },
  }),

  getData: operation({
    params: { id: entity },
    isReadOnly: true,
    async run({ id }, { visitor }) {
      const member = await locateOwner(visitor, id, EDITING);
      const { name, username, email, values } = await readProfile(visitor, member);
      const { fields } = editingRules(visitor, member);
      const dto = {
        id: publicId(member.id),
        version: member.version,
        name,
        username,
        email,
        customValues: customValueDTOs(fields, values),
      };
      return {
        ...model('users.users.EditProfileData'),
        dto: { ...model('users.users.UserDTO'), ...dto },
        profileFieldActions: fieldActions(fields),
      };
    },
  }),

  save: operation({
    params: {
      user: profileDTO.extend({
        id: entity,
        version: wholeNumber(0, 2 ** 31).optional(),
        confirmationPassword: z.string().max(500).optional(),
      }),
    },
    async run({ user }, { visitor, call }) {
      await requireConfirmation(visitor, user.confirmationPassword ?? confirmationIn(call));
      return publicId(
        (await editProfile(visitor, user.id, { ...through(profileForm, user), version: user.version })).id,
      );
    },
  }),
};
