// People type these numbers to get past a required field. Their check digits are valid, so the checksum alone would
// accept them.
const PLACEHOLDER = /^(?:(\d)\1{9}|0123456789|9876543210)$/;

/** Why this cannot be used as an NHS number, or null if it can. */
export function nhsNumberFault(value: string): string | null {
  if (!/^\d{10}$/.test(value)) return 'is not 10 digits';
  if (PLACEHOLDER.test(value)) return 'is a placeholder';
  // Modulus 11: with weights 10 down to 1, the check digit brings the sum to a multiple of 11.
  const sum = Array.from(value, Number).reduce((total, digit, i) => total + digit * (10 - i), 0);
  return sum % 11 === 0 ? null : 'fails its check digit';
}

export const formatNhsNumber = (value: string): string => value.replace(/^(\d{3})(\d{3})(\d{4})$/, '$1 $2 $3');
