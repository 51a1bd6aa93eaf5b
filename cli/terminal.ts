/** For the person at the terminal. The log goes to standard error. */
export function say(...lines: string[]): void {
  process.stdout.write(lines.map((line) => `${line}\n`).join(''));
}

export function sayProgress(line: string): void {
  say(`- ${line}`);
}
