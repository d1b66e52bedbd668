const REOPEN = 'Open the referral from your practice system.';

export const ERROR_PAGES = {
  notOpen: {
    status: 404,
    title: 'This referral is not open in this browser',
    advice: `${REOPEN} Cookies must be allowed.`,
  },
  badLink: {
    status: 404,
    title: 'This link does not work',
    advice: `It may be incomplete, or it may have expired. ${REOPEN}`,
  },
  notFound: { status: 404, title: 'Page not found', advice: `Check the address. ${REOPEN}` },
  formExpired: {
    status: 403,
    title: 'That was not saved or sent',
    advice: 'The page was out of date, or was not one of ours. Go back, reload it and try again.',
  },
  tooLarge: { status: 413, title: 'That was too long to save', advice: 'Go back, shorten the text and try again.' },
  alreadyEnded: {
    status: 409,
    title: 'This referral has already ended',
    advice: 'It was sent, printed or closed before this, so nothing has been changed. Check what happened to it.',
  },
  failed: {
    status: 500,
    title: 'Sorry, there is a problem with the service',
    advice:
      'Do not assume that the referral was sent. Try again in a moment. If it cannot wait, telephone the eye unit.',
  },
} as const;

export class PageError extends Error {
  constructor(readonly page: keyof typeof ERROR_PAGES) {
    super(page);
  }
}
