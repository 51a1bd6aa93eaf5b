import type { ReactNode } from 'react';
import { type Answer, bodyOf, client } from '../api.js';
import { labelsByName, useDefinitions } from '../definitions.js';
import { Checkbox, Choices, countOf, Field, FormDialogButton, Loaded, TextArea } from '../kit/index.js';

const MAX_LENGTH = 160;

export function MailingButton(): ReactNode {
  return (
    <FormDialogButton
      label="Text members"
      submit="Send"
      look="primary"
      done={({ queued, skipped }: Answer<'sendSmsMailing'>) =>
        `${countOf(queued, 'text')} queued.${skipped > 0 ? ` Skipped ${countOf(skipped, 'member')}, who cannot be texted.` : ''}`
      }
      run={(values, headers) =>
        bodyOf(
          client.POST('/v1/sms/mailings', {
            body: {
              id: headers['Idempotency-Key'],
              text: values.text('text'),
              groups: values.all('groups'),
              members: values
                .text('members')
                .split(/[\s,]+/)
                .filter(Boolean),
              free: values.isChecked('free'),
            },
          }),
        )
      }
    >
      <TextArea
        name="text"
        label="Text"
        hint={`At most ${MAX_LENGTH} characters.`}
        maxLength={MAX_LENGTH}
        required
      />
      <Groups />
      <Field
        name="members"
        label="Other members"
        hint="Login names, with commas between them."
        autoCapitalize="none"
      />
      <Checkbox name="free" label="Free" hint="It takes nothing of a member's allowance." defaultChecked />
    </FormDialogButton>
  );
}

function Groups(): ReactNode {
  return (
    <Loaded query={useDefinitions('groups')}>
      {(groups) => <Choices name="groups" label="Groups" options={labelsByName(groups)} />}
    </Loaded>
  );
}
