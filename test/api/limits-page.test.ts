// test/bounds is too slow to run with these tests. This keeps it abreast of docs/limits.md all the same.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { PACKAGE_ROOT } from '../../adapters/package.js';
import { NOT_TRIED, TRIED_ELSEWHERE } from '../bounds/support/elsewhere.js';
import { readRows } from '../bounds/support/page.js';

const read = (path) => readFileSync(join(PACKAGE_ROOT, path), 'utf8');
const nameOf = ([section, what]) => `${section}: ${what}`;

function rowsWithCases(file) {
  const source = read(`test/bounds/${file}`);
  const [, section] = /^const row = section\('(.+?)'/m.exec(source);
  return [...source.matchAll(/^row\((['"])(.+)\1, \{$/gm)].map(([, , what]) => [section, what]);
}

test('each row of docs/limits.md has a case, a test elsewhere or a reason, and none of those is for a row that is gone', () => {
  const files = readdirSync(join(PACKAGE_ROOT, 'test/bounds')).filter((name) => name.endsWith('.test.ts'));
  const accountedFor = [...files.flatMap(rowsWithCases), ...TRIED_ELSEWHERE, ...NOT_TRIED].map(nameOf);
  const onPage = readRows().map(({ section, what }) => nameOf([section, what]));
  expect([...new Set(accountedFor)].sort()).toEqual(onPage.sort());
});

test.each(TRIED_ELSEWHERE)('%s: "%s" is tried in %s', (_section, _what, file, title) => {
  const titles = [...read(file).matchAll(/^ *test\((['"])(.+)\1, /gm)].map((match) => match[2]);
  expect(titles).toContain(title);
});
