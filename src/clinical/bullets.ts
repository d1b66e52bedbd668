/**
 * Word draws its bullets from symbol fonts, and copies them as private-use characters. Elsewhere in a line, all but
 * the commonest may stand for a sign in another font, so they are left.
 */
export const plainBullets = (text: string): string =>
  text
    .replace(/\uf0b7/g, '•')
    .replace(/^( *)([\uf076\uf0a7\uf0a8\uf0d8\uf0fc])/gm, (_, indent: string, bullet) =>
      bullet === '\uf0fc' ? `${indent}✓` : `${indent}•`,
    );
