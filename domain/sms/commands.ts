/** The words that select each command, the shortest first. */
const ALIASES = {
  performPayment: ['pay', 'payment'],
  accountDetails: ['acinfo', 'accountinfo'],
  confirm: ['confirm'],
  help: ['help', 'helpinfo'],
} as const;

export type CommandName = keyof typeof ALIASES;

/** The commands that do something, and so may wait for a key. */
export type OperationName = Exclude<CommandName, 'confirm'>;

const COMMAND_NAMES = Object.keys(ALIASES) as CommandName[];

export const COMMAND_WORDS: string = COMMAND_NAMES.map(shortestAlias).join(', ');

export function commandFor(word: string | undefined): CommandName | undefined {
  return COMMAND_NAMES.find((name) => ALIASES[name].some((alias) => alias === word?.toLowerCase()));
}

export function shortestAlias(command: CommandName): string {
  return ALIASES[command][0];
}

export function usesPin(command: OperationName): boolean {
  return command !== 'help';
}

export function wordsOf(text: string): string[] {
  return text.split(/\s+/).filter((word) => word !== '');
}
