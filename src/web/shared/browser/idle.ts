/** Warns before an idle page is signed out, and hands its typing to the server. Every page works without this. */

const dialog = document.querySelector('dialog.eers-idle') as HTMLDialogElement;
const stayForm = document.getElementById('stay') as HTMLFormElement;
const endDialog = document.getElementById('session-end') as HTMLDialogElement | null;
const { warnAfter, signOutAfter, endsAfter, keepUrl = '', signedOutUrl = '', form: formId = '' } = dialog.dataset;
const form = document.getElementById(formId) as HTMLFormElement | null;

// Typing keeps a session alive, but the server need not hear of each key.
const STAY_EVERY_SECONDS = 15;
// The record must leave the screen even if the server cannot be reached.
const REQUEST_TIMEOUT_MS = 5000;

const END_WARNING_MS = 5 * 60_000;

// A member of staff's session also ends at a fixed time, however busy they are.
const endsAt = endsAfter ? Date.now() + Number(endsAfter) * 1000 : Infinity;
// A page that is opened this late says so itself.
let isWarnedOfEnd = endsAt - Date.now() < END_WARNING_MS;
let hasTyping = 'hasTyping' in dialog.dataset;
// Idle time is measured by the clock, since timers stop while a computer sleeps.
let activeAt = Date.now();
let pendingSave: Promise<unknown> | null = null;

const idleSeconds = (): number => (Date.now() - activeAt) / 1000;

function post(url: string, source: HTMLFormElement): Promise<Response | null> {
  const typed = [...new FormData(source)].filter((entry): entry is [string, string] => typeof entry[1] === 'string');
  const request = { method: 'POST', body: new URLSearchParams(typed), redirect: 'manual' } as const;
  return fetch(url, { ...request, signal: AbortSignal.timeout(REQUEST_TIMEOUT_MS) }).catch(() => null);
}

const keepTyping = (): Promise<unknown> => (form && hasTyping ? post(keepUrl, form) : Promise.resolve());

async function stay(): Promise<void> {
  const before = activeAt;
  activeAt = Date.now();
  // Any save must finish first, since the stay request discards the typing that was saved.
  await pendingSave;
  pendingSave = null;
  const response = await post(stayForm.action, stayForm);
  if (response?.type !== 'opaqueredirect') activeAt = before;
}

async function signOut(): Promise<void> {
  clearInterval(idleTimer);
  document.body.hidden = true;
  await keepTyping();
  location.replace(signedOutUrl);
}

const idleTimer = setInterval(() => {
  if (idleSeconds() >= Number(signOutAfter) || Date.now() >= endsAt) void signOut();
  else if (!isWarnedOfEnd && endsAt - Date.now() < END_WARNING_MS) {
    isWarnedOfEnd = true;
    endDialog?.showModal();
  } else if (idleSeconds() >= Number(warnAfter) && !dialog.open) {
    pendingSave = keepTyping();
    dialog.showModal();
  }
}, 1000);

dialog.addEventListener('close', () => void stay());

form?.addEventListener('input', () => {
  hasTyping = true;
  if (idleSeconds() >= STAY_EVERY_SECONDS) void stay();
});

// An upload takes time, and signing out would stop it.
form?.addEventListener('submit', () => (activeAt = Date.now()));
