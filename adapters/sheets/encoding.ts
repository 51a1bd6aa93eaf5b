import { isAscii, isUtf8 } from 'node:buffer';
import { analyse } from 'chardet';
import iconv from 'iconv-lite';
import { badFile, quoted } from '../../domain/sheets/refusal.js';
import { type Bytes, firstBytes } from './table.js';

const MARKS = {
  fffe0000: 'utf-32le',
  '0000feff': 'utf-32be',
  efbbbf: 'utf-8',
  fffe: 'utf-16le',
  feff: 'utf-16be',
};

/** What Excel saves a CSV file in, where that is not windows-1252. */
const COUNTRIES_BY_CODE_PAGE = {
  'windows-1250': 'AL BA CZ HR HU PL RO SI SK',
  'windows-1251': 'BG BY KG KZ MK MN RS RU UA',
  'windows-1253': 'CY GR',
  'windows-1254': 'AZ TR',
  'windows-1255': 'IL',
  'windows-1256': 'AE DZ EG IQ IR JO KW LB LY MA OM QA SA SY TN YE',
  'windows-1257': 'EE LT LV',
  'windows-874': 'TH',
  shift_jis: 'JP',
  gb18030: 'CN',
  big5: 'HK TW',
  'euc-kr': 'KR',
};

const SAMPLE_BYTES = 64 * 1024;
const SURE_ENOUGH = 50;
const SAY_WHICH =
  'Save it as "CSV UTF-8", or name its encoding with the option encoding, such as windows-1251.';

/** What the wrong code page leaves: a gap, a run of accented letters, or a stray sign or capital inside a word. */
const GARBLED =
  /[\uFFFD\u0080-\u009F]|[À-ÿ¡-¿]{4}|\p{Ll}[ŽŠŒŸƒˆ˜‚„†‡‰]|\p{L}[¡-¬¯-³¶¸¹¼-¿‹›×÷]\p{L}|[a-z]\p{Script=Cyrillic}/u;

function isEncoding(name: string): boolean {
  return iconv.encodingExists(name) && !/^(base64|hex)$/i.test(name);
}

/** The words that are not ASCII, as far as they fit the sample: those that are UTF-8, and those that are not. */
async function foreignWords(bytes: Bytes): Promise<{ utf8: number; others: Buffer[] }> {
  const words = { utf8: 0, others: [] as Buffer[] };
  let [rest, sampled] = ['', 0];
  const take = (text: string): void => {
    const word = Buffer.from(text, 'latin1');
    if (isAscii(word)) return;
    if (isUtf8(word)) words.utf8 += 1;
    else if ((sampled += word.length) <= SAMPLE_BYTES || words.others.length === 0) words.others.push(word);
  };
  for await (const chunk of bytes()) {
    // None of these is ever the second byte of a character.
    const texts = (rest + chunk.toString('latin1')).split(
      isAscii(chunk) ? /[\r\n](?=[^\r\n]*$)/ : /[\r\n\t,;"]/,
    );
    rest = texts.pop() ?? '';
    texts.forEach(take);
    if (rest.length > SAMPLE_BYTES * 16)
      throw badFile('The file has a line that is far too long for a CSV file.');
    if (sampled > SAMPLE_BYTES) return words;
  }
  take(rest);
  return words;
}

function codePageOf(sample: Buffer, country: string | undefined): string {
  const local = Object.entries(COUNTRIES_BY_CODE_PAGE).find(
    ([, countries]) => country && countries.includes(country),
  );
  const detected = analyse(sample).filter(({ confidence }) => confidence >= SURE_ENOUGH);
  const candidates = [local?.[0] ?? 'windows-1252', ...detected.map(({ name }) => name.toLowerCase())];
  const fitting = candidates.find((name) => isEncoding(name) && !GARBLED.test(iconv.decode(sample, name)));
  if (fitting === undefined)
    throw badFile(`The file is not in UTF-8, and its encoding is unclear. ${SAY_WHICH}`);
  return fitting;
}

/** A byte-order mark decides, then `chosen`, then the bytes themselves. */
export async function findEncoding(
  bytes: Bytes,
  { chosen, country }: { chosen?: string; country?: string },
): Promise<{ encoding: string; assumed: string[] }> {
  if (chosen !== undefined && !isEncoding(chosen))
    throw badFile(`The encoding ${quoted(chosen)} is unknown.`);
  const start = await firstBytes(bytes, 512);
  const marked = Object.entries(MARKS).find(([mark]) => start.toString('hex').startsWith(mark))?.[1];
  const zerosAt = (parity: number): number =>
    start.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const unmarked = ['utf-16be', 'utf-16le'].find((_name, parity) => zerosAt(parity) > start.length / 4);
  const known = marked ?? chosen ?? unmarked;
  if (known !== undefined) return { encoding: known, assumed: [] };

  const { utf8, others } = await foreignWords(bytes);
  if (others.length === 0) return { encoding: 'utf-8', assumed: [] };
  if (utf8 >= others.length) throw badFile(`The file is partly in UTF-8 and partly not. ${SAY_WHICH}`);
  const encoding = codePageOf(Buffer.concat(others.flatMap((word) => [word, Buffer.from(' ')])), country);
  return {
    encoding,
    assumed: [`The file is not in UTF-8, and is read as ${encoding}. Check its accented letters.`],
  };
}

export async function* decode(bytes: Bytes, encoding: string): AsyncGenerator<string> {
  const decoder = iconv.getDecoder(encoding);
  const whole = (text = ''): string => {
    if (text.includes('\uFFFD'))
      throw badFile(`The file has characters that are damaged, or are not ${encoding}. ${SAY_WHICH}`);
    return text;
  };
  for await (const chunk of bytes()) yield whole(decoder.write(chunk));
  yield whole(decoder.end());
}
