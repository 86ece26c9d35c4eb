// The page is built from elements and text nodes alone, so nothing that a test wrote can become markup.

export type Child = Node | string | false | undefined;

/** An element with these classes and children. Absent children are left out. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Child | Child[])[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  for (const child of children.flat()) if (child) made.append(child);
  return made;
}

export const countText = (count: number): string => count.toLocaleString('en');

/** A titled part of the page. */
export function section(title: string, note: string, ...children: (Child | Child[])[]): HTMLElement {
  const heading = element('h2', '', title, note && element('span', 'note', note));
  const made = element('section', '', heading, ...children);
  made.id = title.toLowerCase();
  return made;
}

/** A row that opens. What it holds is drawn when it first does. */
export function disclosure(summary: Child[], drawBody: () => Child[], isOpen = false): HTMLElement {
  const details = element('details', '', element('summary', 'row', summary));
  const fill = (): void => {
    if (details.open && details.children.length === 1) details.append(element('div', 'body', drawBody()));
  };
  details.open = isOpen;
  details.addEventListener('toggle', fill);
  fill();
  return details;
}

/** A list that draws `step` items at a time, so that the page opens as fast for a large run as for a small one. */
export function pagedList<Item>(
  className: string,
  items: Item[],
  step: number,
  draw: (item: Item) => HTMLElement,
): HTMLElement {
  const more = element('button', 'more');
  const list = element('div', className, more);
  let shown = 0;
  const drawNext = (): HTMLElement | undefined => {
    const drawn = items.slice(shown, shown + step).map(draw);
    shown += drawn.length;
    more.before(...drawn);
    more.textContent = `Show more (${countText(items.length - shown)} left)`;
    if (shown === items.length) more.remove();
    return drawn[0];
  };
  more.addEventListener('click', () => {
    // The keyboard goes on from the first new item.
    const first = drawNext() as HTMLElement;
    first.tabIndex = -1;
    first.focus();
  });
  drawNext();
  return list;
}

/** A stretch of a track, from `start` for `length`, as fractions of the whole. */
export function stretch<Made extends HTMLElement>(made: Made, start: number, length: number): Made {
  made.style.left = `${100 * start}%`;
  made.style.width = `${100 * length}%`;
  return made;
}
