import './tooltip.css';

const GAP = 4;

/** Shows a text while the mouse is over an element: above it if there is room, and never outside the window. */
export function addTooltip(anchor: HTMLElement, text: string): void {
  const tip = Object.assign(document.createElement('div'), {
    className: 'tooltip',
    role: 'tooltip',
    textContent: text,
  });
  anchor.addEventListener('mouseleave', () => tip.remove());
  anchor.addEventListener('mouseenter', () => {
    document.body.append(tip);
    const { top, bottom, left, width } = anchor.getBoundingClientRect();
    const above = top - GAP - tip.offsetHeight;
    const centred = left + (width - tip.offsetWidth) / 2;
    tip.style.top = `${above >= 0 ? above : bottom + GAP}px`;
    tip.style.left = `${Math.max(0, Math.min(centred, innerWidth - tip.offsetWidth))}px`;
  });
}
