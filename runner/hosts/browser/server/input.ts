// The mouse, the keys and the window of one page, and how they are put back for the next file.
import type { Size } from '../protocol.js';
import { type DriverPage, WINDOW } from './driver.js';

export class Input {
  private readonly heldKeys = new Set<string>();
  private hasMovedMouse = false;
  private size = WINDOW;

  constructor(private readonly page: DriverPage) {
    // Another runner's commands press keys on the same object.
    const { keyboard } = page;
    const [down, up] = [keyboard.down.bind(keyboard), keyboard.up.bind(keyboard)];
    keyboard.down = (key) => down(key).then(() => void this.heldKeys.add(key));
    keyboard.up = (key) => up(key).then(() => void this.heldKeys.delete(key));
  }

  noteMouse(): void {
    this.hasMovedMouse = true;
  }

  hover(x: number, y: number): Promise<void> {
    this.noteMouse();
    return this.page.moveMouse(x, y);
  }

  click(x: number, y: number, button: 'left' | 'middle' | 'right', count: number): Promise<void> {
    this.noteMouse();
    return this.page.click(x, y, button, count);
  }

  /** A key, or several that are joined by `+`. */
  async press(combination: string): Promise<void> {
    const { keyboard } = this.page;
    const pressed: string[] = [];
    try {
      for (const key of combination.split(/(?<=[^+])\+/)) await keyboard.down(key).then(() => pressed.push(key));
    } finally {
      for (const key of pressed.reverse()) await keyboard.up(key);
    }
  }

  async resize(size: Size): Promise<void> {
    if (size.width === this.size.width && size.height === this.size.height) return;
    await this.page.resize(size);
    this.size = size;
  }

  /** Lets go of the keys, and takes the mouse to where it hovers over nothing that a test is likely to draw. */
  async release(): Promise<void> {
    for (const key of [...this.heldKeys]) await this.page.keyboard.up(key);
    if (this.hasMovedMouse) await this.page.moveMouse(this.size.width - 1, this.size.height - 1);
    this.hasMovedMouse = false;
  }
}
