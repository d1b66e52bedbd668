import { openLink, useBrowser } from '../support/browser';
import { useEers } from '../support/eers';

const eers = useEers();
const browser = useBrowser();

/** Returns the words in the order in which they stand from left to right, in the first element that holds them all. */
const fromLeft = (selector: string, words: string[]) =>
  browser.page
    .locator(selector, { hasText: words[0] })
    .first()
    .evaluate((element, words) => {
      const text = element.firstChild;
      const leftOf = (word: string) => {
        const range = document.createRange();
        range.setStart(text, text.textContent.indexOf(word));
        range.setEnd(text, range.startOffset + word.length);
        return range.getBoundingClientRect().left;
      };
      return words.toSorted((a, b) => leftOf(a) - leftOf(b));
    }, words);

test('a value in Arabic reads from the right, and keeps a dose with its unit', async () => {
  const { link } = await eers.create({
    'patient.name': { given: 'محمد', family: 'Fictional' },
    reasonForReferral: 'الجرعة 12mg',
  });
  await openLink(browser.page, link);
  expect(await fromLeft('.eers-text', ['الجرعة', '12', 'mg'])).toEqual(['12', 'mg', 'الجرعة']);
  expect(await fromLeft('.eers-patient strong', ['محمد', 'Fictional'])).toEqual(['Fictional', 'محمد']);
});
