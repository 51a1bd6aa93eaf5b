import { type CountryCode, parsePhoneNumberFromString } from 'libphonenumber-js';

/** The E.164 form of a number written in any usual way, or undefined for a short code or a sender's name. */
export function toE164(written: string, country: CountryCode | undefined): string | undefined {
  const phone = parsePhoneNumberFromString(written, { defaultCountry: country, extract: false });
  return phone?.isPossible() && phone.ext === undefined ? phone.number : undefined;
}

/** Enough of a number for an operator to recognise it, and too little to dial. */
export function maskPhone(phone: string): string {
  return `…${phone.slice(-3)}`;
}
