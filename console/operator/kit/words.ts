/** `PER_TRANSACTION` becomes `Per transaction`. */
export function humanize(code: string): string {
  const words = code
    .replaceAll(/([a-z])([A-Z])/g, '$1 $2')
    .replaceAll('_', ' ')
    .toLowerCase();
  return (words.charAt(0).toUpperCase() + words.slice(1)).replaceAll(
    /\b(sms|api|mcp|pin|url|jpeg)\b/gi,
    (word) => word.toUpperCase(),
  );
}

export function countOf(count: number, noun: string, plural = `${noun}s`): string {
  return `${count.toLocaleString('en')} ${count === 1 ? noun : plural}`;
}

/** The options of a select, from codes as the API spells them. */
export function labelsOf(codes: readonly string[]): Record<string, string> {
  return Object.fromEntries(codes.map((code) => [code, humanize(code)]));
}
