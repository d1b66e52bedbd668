const MISSING = [
  'applicable|assessable|assessed|attempted|available|checked|disclosed|done|examined|given|known|measurable|measured|obtainable|obtained',
  'performed|possible|provided|recordable|recorded|required|seen|specified|stated|taken|tested|tolerated|viewed|visible|visuali[sz]ed',
].join('|');

const PHRASES = [
  `not (?:${MISSING})|no (?:[a-z]+ )?(?:view|result|reading|data|value|measurement)s?`,
  `(?:poor|hazy|limited|obscured) (?:[a-z]+ )?(?:view|fixation|co-?operation)|prefer not to say`,
  'unable|unknown|unavailable|unobtainable|unmeasurable|unrecordable|unspecified|declined|refused|could not|cannot',
].join('|');

const SHORT_FORMS = String.raw`#?n ?[/.]? ?[adkr]|unk|ut[aot]|nil|none|null|nan|err(?:or)?|bal(?:ance)?(?: lens)?|-{1,3}`;

// A reason may follow, as in "No view (cataract)". It may hold no digit, since that could be a result after all.
const NO_RESULT = new RegExp(String.raw`^(?:(?:${PHRASES})\b\D*|(?:${SHORT_FORMS})\.?(?: ?\(\D*\))?)$`, 'i');

const MAX_LENGTH = 100;

/**
 * Returns true if the words mean that there is no result. That includes "BAL", because a balance lens has no power of
 * its own to record.
 */
export const saysNoResult = (words: string): boolean =>
  words.length <= MAX_LENGTH && NO_RESULT.test(words.replace(/\s+/g, ' '));
