import type { Sharp } from 'sharp';
import { fieldError } from '../../domain/errors.js';

const MAX_PIXELS = 50_000_000;

const MAX_SECONDS = 8;

export interface Picture {
  bytes: Buffer;
  contentType: string;
  width: number;
  height: number;
}

/** Only these reach the decoder, which would also read SVG and much else. */
const SIGNATURES = /^(ffd8ff|89504e470d0a1a0a|474946383[79]61|52494646.{8}57454250)/;

/** The library is large, and most processes never see an image. */
async function open(bytes: Uint8Array): Promise<Sharp> {
  const { default: sharp } = await import('sharp');
  return sharp(bytes, { limitInputPixels: MAX_PIXELS, failOn: 'error' }).timeout({ seconds: MAX_SECONDS });
}

/** Draws the image anew within the bounds, upright. Nothing but its pixels is kept: no place, camera or hidden payload. */
export async function redraw(
  bytes: Uint8Array,
  { width, height, quality }: { width?: number; height?: number; quality: number },
): Promise<Picture> {
  if (!SIGNATURES.test(Buffer.from(bytes.subarray(0, 12)).toString('hex')))
    throw fieldError('INVALID_FIELD', 'image', 'must be a JPEG, PNG, GIF or WebP image');
  const source = await open(bytes);
  try {
    const { format, hasAlpha } = await source.metadata();
    const fitted = source.rotate().resize({ width, height, fit: 'inside', withoutEnlargement: true });
    const encoded = format === 'png' || hasAlpha ? fitted.png() : fitted.jpeg({ quality });
    const { data, info } = await encoded.toBuffer({ resolveWithObject: true });
    return { bytes: data, contentType: `image/${info.format}`, width: info.width, height: info.height };
  } catch {
    throw fieldError('INVALID_FIELD', 'image', `is damaged, or has more than ${MAX_PIXELS} pixels`);
  }
}

/** As a PNG, since a program can read the letters from the outlines of an SVG. */
export async function drawCaptcha(text: string): Promise<Buffer> {
  // The package's types leave out its main export, which alone takes a text. Its own come from `Math.random`.
  const { default: draw } = (await import('svg-captcha')) as unknown as {
    default: (text: string, options: object) => string;
  };
  const svg = draw(text, { width: 40 + 32 * text.length, height: 64, noise: 4, background: '#ffffff' });
  return (await open(Buffer.from(svg))).png({ palette: true }).toBuffer();
}
