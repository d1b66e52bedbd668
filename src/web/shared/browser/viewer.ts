/** Gives each picture in `viewer.njk` its zoom and its frame slider. Without this script they are links. */

// Frames are never cached by the browser, so the latest are kept here, for stepping back and forth.
const FRAMES_KEPT = 64;
const FRAME_KEYS: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1, PageUp: -1, PageDown: 1 };
const ZOOM_KEYS: Record<string, number> = { '+': 1, '=': 1, '-': -1 };

const partOf = (picture: HTMLElement, name: string): HTMLElement =>
  picture.querySelector(`.eers-picture__${name}`) as HTMLElement;

function step(slider: HTMLInputElement, by: number): void {
  slider.stepUp(by);
  slider.dispatchEvent(new Event('input'));
}

/** Keeps the middle of the view where it was. */
function addZoom(pane: HTMLElement, slider: HTMLInputElement, scale: HTMLElement): void {
  slider.addEventListener('input', () => {
    const x = (pane.scrollLeft + pane.clientWidth / 2) / pane.scrollWidth;
    const y = (pane.scrollTop + pane.clientHeight / 2) / pane.scrollHeight;
    pane.style.setProperty('--zoom', slider.value);
    pane.scrollTo(x * pane.scrollWidth - pane.clientWidth / 2, y * pane.scrollHeight - pane.clientHeight / 2);
    scale.textContent = `×${slider.value}`;
  });
  pane.addEventListener('dragstart', (event) => {
    event.preventDefault();
  });
  pane.addEventListener('pointermove', ({ pointerType, buttons, movementX, movementY }) => {
    if (pointerType === 'mouse' && buttons === 1) pane.scrollBy(-movementX, -movementY);
  });
}

/** Fetches one frame at a time, and skips those that the slider has passed. The number changes with the picture. */
function addFrames(picture: HTMLElement, pane: HTMLElement, slider: HTMLInputElement): void {
  const [caption, failure] = [partOf(picture, 'shown'), partOf(picture, 'failure')];
  let current = pane.querySelector('img') as HTMLImageElement;
  const [description, kept] = [current.alt, new Map([['1', current]])];
  let [shown, isLoading] = ['1', false];

  async function show(number: string): Promise<void> {
    const image = kept.get(number) ?? Object.assign(new Image(), { src: `${picture.dataset.preview}?frame=${number}` });
    await image.decode();
    kept.set(number, image);
    if (kept.size > FRAMES_KEPT) kept.delete([...kept.keys()][0]);
    image.alt = `${description}, frame ${number}`;
    current.replaceWith(image);
    [current, shown] = [image, number];
    caption.textContent = `${number} of ${slider.max}`;
  }

  async function catchUp(): Promise<void> {
    if (isLoading) return;
    isLoading = true;
    failure.textContent = '';
    for (let tried = shown; tried !== slider.value;) {
      const wanted = (tried = slider.value);
      await show(wanted).then(
        () => (failure.textContent = ''),
        () => (failure.textContent = `Frame ${wanted} could not be loaded. This is still frame ${shown}.`),
      );
    }
    isLoading = false;
  }
  slider.addEventListener('input', () => void catchUp());
}

for (const picture of document.querySelectorAll<HTMLElement>('.eers-picture')) {
  const [pane, zoom] = [partOf(picture, 'window'), partOf(picture, 'zoom') as HTMLInputElement];
  const frames = picture.querySelector<HTMLInputElement>('.eers-picture__frame');
  addZoom(pane, zoom, partOf(picture, 'scale'));
  if (frames) addFrames(picture, pane, frames);

  pane.tabIndex = 0;
  pane.addEventListener('keydown', (event) => {
    const { key, ctrlKey, metaKey, altKey } = event;
    // Once the picture is zoomed, the arrow keys move around it.
    const isPanning = key.startsWith('Arrow') && zoom.value !== '1';
    if (ctrlKey || metaKey || altKey || isPanning) return;
    if (key in ZOOM_KEYS) step(zoom, ZOOM_KEYS[key]);
    else if (frames && key in FRAME_KEYS) step(frames, FRAME_KEYS[key]);
    else return;
    event.preventDefault();
  });
  partOf(picture, 'controls').hidden = false;
  partOf(picture, 'links').hidden = true;
}
