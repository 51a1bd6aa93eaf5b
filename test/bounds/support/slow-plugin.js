// Takes as many seconds as a text's last word says.
import { setTimeout as sleep } from 'node:timers/promises';
import { defineCommand, message } from 'tallystick/sms';

const nap = defineCommand({
  name: 'nap',
  smsType: 'NAP',
  parameters: { seconds: {} },
  run: (_context, { seconds }) => sleep(seconds * 1000, message('command.nap.response')),
  messages: {
    default: {
      'command.nap.aliases': 'nap',
      'command.nap.response': 'Awake.',
      'command.nap.help.withoutConf': 'Send: {0} PIN seconds',
      'command.nap.help.withConf': 'Send: {0} seconds',
      'command.nap.confirmation': 'Please confirm the nap.',
    },
  },
});

export default {
  commands: [nap],
  onRoutingError: ({ text }) => sleep((Number(text.split(' ').at(-1)) || 0) * 1000, 'Awake.'),
};
