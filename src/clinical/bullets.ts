/**
 * Replaces the private-use characters that Word pastes for bullets with ordinary ones. Only the commonest is replaced
 * in the middle of a line, because there the others may stand for a symbol in another font.
 */
export const plainBullets = (text: string): string =>
  text
    .replace(/\uf0b7/g, '•')
    .replace(/^( *)([\uf076\uf0a7\uf0a8\uf0d8\uf0fc])/gm, (_, indent: string, bullet) =>
      bullet === '\uf0fc' ? `${indent}✓` : `${indent}•`,
    );
