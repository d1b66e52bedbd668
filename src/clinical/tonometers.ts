import { plainDashes } from './identifiers';

const NON_CONTACT = new RegExp(
  [
    // These words name the method.
    String.raw`non[\s-]?contact|\bNCT(?![a-z])|puff|\bair\b`,
    // These are makers that sell only non-contact tonometers, and product names.
    String.raw`nidek|canon|tono[\s-]?ref|pulsair|tonocare|visuplan|corvis|\bORA\b|ocular response|\bxpert\b`,
    // These are model numbers from Nidek, Topcon, Canon, Huvitz, Tomey, Kowa, Visionix, Essilor and Reichert.
    String.raw`\b(NT|RKT|CT|TRK|TX|HNT|FT|TOP|KT|VX|ATNC)[\s-]?\d|\bTX-?F\b|\bAT[\s-]?55[05]\b|\b7[\s-]?CR\b|reichert\s?7\b`,
  ].join('|'),
  'i',
);

const GOLDMANN_TYPE = /goldman|perkins|\bGAT\b/i;

/**
 * Returns true if the text names a non-contact tonometer, and no Goldmann-type tonometer that confirmed the reading.
 */
export function namesNonContactAlone(tonometer: string): boolean {
  const name = plainDashes(tonometer);
  return NON_CONTACT.test(name) && !GOLDMANN_TYPE.test(name);
}
