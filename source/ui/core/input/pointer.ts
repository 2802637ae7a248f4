import type { MaybePromise } from '../../../engine/base/maybe-promise.js';
import { keyName } from '../../../keymap/key-name.js';
import { isInside, type Size } from '../cells/canvas.js';
import { layout } from '../layout/layout.js';
import type { MouseTarget } from '../layout/region.js';
import type { Ui } from '../ui.js';
import type { Key, Mouse } from './events.js';

const DOUBLE_CLICK_MS = 400;

const AS_KEYS = {
  middle: 'middle_button_down',
  right: 'right_button_down',
  'wheel-up': 'mouse_wheel_up',
  'wheel-down': 'mouse_wheel_down',
};

/** Sends the mouse to the region under it. A drag stays with the region where it began. */
export class Pointer {
  private dragged: string | undefined;
  private lastPress = { x: -1, y: -1, time: 0 };

  constructor(
    private readonly ui: Ui,
    private readonly size: () => Size,
    private readonly runBinding: (key: Key) => MaybePromise<unknown>,
  ) {}

  /** While a dialog is open, only its targets can be hit. */
  handle(mouse: Mouse, inDialog?: readonly MouseTarget[]): MaybePromise<unknown> {
    if (mouse.action === 'release') return (this.dragged = undefined);
    const targets = (inDialog ?? layout(this.ui, this.size()).regions).filter((region) => region.handleMouse);
    if (mouse.action === 'drag') {
      const region = targets.find(({ name }) => name === this.dragged);
      return mouse.button === 'left' && region ? this.deliver(region, mouse) : undefined;
    }
    const region = targets.find(({ rect }) => isInside(mouse, rect));
    if (mouse.button === 'left') {
      this.dragged = region?.name;
      return region && this.deliver(region, { ...mouse, isDouble: this.isDoubleClick(mouse) });
    }
    if (region?.takesWheel && mouse.button.startsWith('wheel')) return this.deliver(region, mouse);
    return inDialog
      ? undefined
      : this.runBinding({ kind: 'key', name: keyName(AS_KEYS[mouse.button], mouse) });
  }

  private deliver(region: MouseTarget, mouse: Mouse): MaybePromise<unknown> {
    return region.handleMouse!({ ...mouse, x: mouse.x - region.rect.x, y: mouse.y - region.rect.y });
  }

  private isDoubleClick({ x, y }: Mouse): boolean {
    const { lastPress } = this;
    const time = Date.now();
    const isDouble = lastPress.x === x && lastPress.y === y && time - lastPress.time < DOUBLE_CLICK_MS;
    this.lastPress = { x, y, time: isDouble ? 0 : time };
    return isDouble;
  }
}
