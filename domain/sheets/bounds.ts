const MEGABYTE = 1024 * 1024;

export const MAX_COLUMNS = 300;
export const MAX_CELL_LENGTH = 20_000;
export const MAX_ROW_LENGTH = 200_000;
export const MAX_SHEET_LENGTH = 200_000_000;
/** A workbook's sheets, and the other parts that it names. */
export const MAX_WORKBOOK_PARTS = 1000;
/** Of cell formats, and of number formats. Excel itself stops at 65,490. */
export const MAX_FORMATS = 100_000;
/** Blank rows count, so that a file of nothing but line ends is bounded too. It is all that Excel holds. */
export const MAX_ROWS = 1_048_576;
/** Rows that are not blank, among which the header is looked for. */
export const HEADER_SEARCH_ROWS = 30;

export const MAX_ZIP_ENTRIES = 20_000;
export const MAX_UNPACKED_BYTES = 1024 * MEGABYTE;
/** Of what is read whole: a workbook inside a zip file, and a workbook's texts and styles. */
export const MAX_PART_BYTES = 64 * MEGABYTE;
export const MAX_ZIPPED_IMAGE_BYTES = 10 * MEGABYTE;

export function inMegabytes(bytes: number): string {
  return `${bytes / MEGABYTE} MiB`;
}
