import { createHash, randomBytes } from 'node:crypto';

/** 256 random bits, in a form that is safe in a URL, a header and a cookie. */
export const newToken = (): string => randomBytes(32).toString('base64url');

/** What is stored in a token's place. Its 256 random bits cannot be searched for, so a slow hash would add nothing. */
export const hashOf = (token: string): string => createHash('sha256').update(token).digest('hex');
