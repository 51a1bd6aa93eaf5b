import { COMMAND_WORDS, type CommandName, shortestAlias } from './commands.js';
import { type Message, message } from './messages.js';
import type { SmsSettings } from './settings.js';

/** How to write a command in this network, or with no command, the list of them. */
export function helpFor(command: CommandName | undefined, settings: SmsSettings): Message {
  if (command === undefined) return message('command.help.response', COMMAND_WORDS);

  const alias = shortestAlias(command);
  return command !== 'confirm' && settings.commands[command].requestConfirmation
    ? message(`command.${command}.help.withConf`, alias)
    : message(`command.${command}.help.withoutConf`, alias);
}
