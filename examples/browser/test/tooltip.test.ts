// In jsdom every box has the size zero, so none of this could be tested there.
import { page } from 'everycheck/browser';
import { check, test } from 'everycheck/test';
import { addTooltip } from '../src/tooltip.js';

/** Hovers over a button at a place, and gives its box and that of its tooltip. */
async function hoverAt(place: string): Promise<{ button: DOMRect; tip: DOMRect }> {
  document.body.innerHTML = `<button style="position: fixed; ${place}">Save</button>`;
  const button = document.querySelector('button') as HTMLElement;
  addTooltip(button, 'Saves the order, and sends a copy to the customer');
  await page.hover(button);
  const tip = document.querySelector('[role=tooltip]') as HTMLElement;
  return { button: button.getBoundingClientRect(), tip: tip.getBoundingClientRect() };
}

test('lies above the button', async () => {
  const { button, tip } = await hoverAt('top: 200px; left: 400px');
  check(tip.bottom <= button.top);
});

test('goes below a button at the top of the window', async () => {
  const { button, tip } = await hoverAt('top: 0; left: 400px');
  check(tip.top >= button.bottom);
});

test('stays inside a narrow window', async () => {
  await page.viewport(500, 400);
  const { tip } = await hoverAt('top: 200px; right: 0');
  check(tip.left >= 0 && tip.right <= 500.5);
});
