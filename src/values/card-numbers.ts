/**
 * Visa, Mastercard, Mir, JCB, Maestro, Discover and UnionPay; American Express; Diners Club. No card begins as a
 * timestamp does, with 1 or 20.
 */
const ISSUED = /^(?:(?:4\d|5[0-8]|2[2-7]|35|6[02-7])\d{14}(?:\d{3})?|3[47]\d{13}|3(?:0[0-5]|[689]\d)\d{11})$/;
const SMALLEST = 3e13;

function passesLuhn(digits: string): boolean {
  let sum = 0;
  for (let index = 0; index < digits.length; index++) {
    const digit = Number(digits[digits.length - 1 - index]);
    sum += index % 2 === 0 ? digit : digit * 2 - (digit > 4 ? 9 : 0);
  }
  return sum % 10 === 0;
}

/** Whether digits, which may be grouped, have an issuer's prefix, its length and a valid check digit. */
export function isCardText(text: string): boolean {
  const digits = text.replace(/\D/g, '');
  return ISSUED.test(digits) && passesLuhn(digits);
}

export function isCardNumber(value: number | bigint): boolean {
  return value >= SMALLEST && value < 1e16 && Number.isInteger(Number(value)) && isCardText(`${value}`);
}
