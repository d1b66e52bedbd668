// A UK number has nine or ten digits after its zero. A spreadsheet may add ".0", or write it as a power of ten.
const WITHOUT_ZERO = /^\(?[1-9](?:[\s()-]{0,3}\d){8,9}(?![\s()-]*\d)|^[1-9]\.\d+E\+?0?[89]$/i;

/** Returns true for a UK telephone number that lost its leading zero by being stored as a number. */
export const lacksLeadingZero = (telephone: string): boolean => WITHOUT_ZERO.test(telephone);
