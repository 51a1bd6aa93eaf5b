import type { IncomingHttpHeaders } from 'node:http';
import busboy from 'busboy';
import { DomainError } from '../../domain/errors.js';

export interface Upload {
  name?: string;
  bytes: Buffer;
}

export interface Form {
  fields: Partial<Record<string, string>>;
  files: Upload[];
}

/** Room in a body for what a form has around its file. */
export const FORM_OVERHEAD_BYTES = 64 * 1024;

const MAX_PARTS = 20;

/** Reads a `multipart/form-data` body, whose size its route has bounded. */
function readMultipart(headers: IncomingHttpHeaders, body: Buffer): Promise<Form> {
  const form: Form = { fields: {}, files: [] };
  return new Promise<Form>((resolve, reject) => {
    busboy({ headers, defParamCharset: 'utf8', limits: { parts: MAX_PARTS + 1 } })
      .on('field', (name, value) => (form.fields[name] = value))
      .on('file', (_name, stream, { filename }) => {
        const chunks: Buffer[] = [];
        stream
          .on('data', (chunk: Buffer) => chunks.push(chunk))
          .on('end', () => form.files.push({ name: filename, bytes: Buffer.concat(chunks) }))
          .on('error', reject);
      })
      .on('partsLimit', reject)
      .on('error', reject)
      .on('close', () => resolve(form))
      .end(body);
  }).catch(() => {
    throw new DomainError(
      'UNREADABLE_REQUEST',
      `The body is not a multipart form of at most ${MAX_PARTS} parts.`,
    );
  });
}

/** The one file of a multipart form, or any other body as it is. */
export async function readUpload(headers: IncomingHttpHeaders, body: Buffer): Promise<Upload> {
  if (!/^multipart\//i.test(headers['content-type'] ?? '')) return { bytes: body };
  const { fields, files } = await readMultipart(headers, body);
  const [file, another] = files;
  if (!file || another) throw new DomainError('UNREADABLE_REQUEST', 'The form must have exactly one file.');
  return { name: fields.name ?? file.name, bytes: file.bytes };
}
