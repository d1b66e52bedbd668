import { plainDashes } from './identifiers';

const NON_CONTACT = new RegExp(
  [
    // By method.
    String.raw`non[\s-]?contact|\bNCT(?![a-z])|puff|\bair\b`,
    // By makers that sell no other kind, and by name.
    String.raw`nidek|canon|tono[\s-]?ref|pulsair|tonocare|visuplan|corvis|\bORA\b|ocular response|\bxpert\b`,
    // By model number: Nidek, Topcon, Canon, Huvitz, Tomey, Kowa, Visionix, Essilor and Reichert.
    String.raw`\b(NT|RKT|CT|TRK|TX|HNT|FT|TOP|KT|VX|ATNC)[\s-]?\d|\bTX-?F\b|\bAT[\s-]?55[05]\b|\b7[\s-]?CR\b|reichert\s?7\b`,
  ].join('|'),
  'i',
);

const GOLDMANN_TYPE = /goldman|perkins|\bGAT\b/i;

/** Whether the text names a non-contact tonometer, and no Goldmann-type one that confirmed it. */
export function namesNonContactAlone(tonometer: string): boolean {
  const name = plainDashes(tonometer);
  return NON_CONTACT.test(name) && !GOLDMANN_TYPE.test(name);
}
