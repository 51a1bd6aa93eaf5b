import { readFileSync } from 'node:fs';

const UNITS = { KiB: 1024, MiB: 1024 ** 2, million: 1_000_000 };

/** The rows of docs/limits.md, each as `{ section, what, bound, past }`. */
export function readRows() {
  const page = readFileSync(new URL('../../../docs/limits.md', import.meta.url), 'utf8');
  return page
    .split(/^## /m)
    .slice(1)
    .flatMap((text) => {
      const [section, ...lines] = text.split('\n');
      const [, , ...table] = lines.filter((line) => line.startsWith('|'));
      return table.map((line) => {
        const [, what, bound, past] = line.split('|').map((cell) => cell.trim());
        return { section, what, bound, past };
      });
    });
}

/** The numbers in a cell, with sizes in bytes. */
export const figuresIn = (cell) =>
  [...cell.matchAll(/(\d+(?:,\d{3})*)(?: (KiB|MiB|million))?/g)].map(
    ([, digits, unit]) => Number(digits.replaceAll(',', '')) * (UNITS[unit] ?? 1),
  );
