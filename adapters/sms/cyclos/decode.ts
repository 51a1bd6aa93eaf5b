import { isUtf8 } from 'node:buffer';
import { readFile, stat } from 'node:fs/promises';
import iconv from 'iconv-lite';
import { OperatorError } from '../../../domain/operator-error.js';

const MAX_FILE_BYTES = 1024 * 1024;
const UNREADABLE = '\ufffd';

export async function readBytes(path: string): Promise<Buffer> {
  try {
    if ((await stat(path)).size <= MAX_FILE_BYTES) return await readFile(path);
  } catch (error) {
    throw new OperatorError(`Cannot read ${path} (${(error as NodeJS.ErrnoException).code}).`);
  }
  throw new OperatorError(`${path} is over the limit of ${MAX_FILE_BYTES} bytes.`);
}

/** The text, if its bytes show that it is Unicode. Other text is almost never valid UTF-8 by chance. */
export function decodeUnicode(bytes: Buffer, path: string): string | undefined {
  const start = bytes.subarray(0, 4).toString('hex');
  if (/^(fffe0000|0000feff|..000000|000000..)/.test(start)) return iconv.decode(bytes, 'utf-32');
  if (/^(fffe|feff|..00|00)/.test(start)) return iconv.decode(bytes, 'utf-16');
  const text = iconv.decode(bytes, 'utf-8');
  if (isUtf8(bytes)) return text;
  if (!isPartlyUtf8(text)) return undefined;

  const line = text.slice(0, text.indexOf(UNREADABLE)).split(/\r\n?|\n/).length;
  throw new OperatorError(`${path}, line ${line}: is not in UTF-8, as other text in the file is.`);
}

/** Read in any one encoding, such a file would have some of its letters garbled. */
function isPartlyUtf8(text: string): boolean {
  const beyondAscii = text.match(/\P{ASCII}/gu) ?? [];
  const readable = beyondAscii.filter((character) => character !== UNREADABLE);
  return /[À-ÿ]/.test(text) || readable.length * 2 >= beyondAscii.length;
}
