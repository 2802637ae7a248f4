import { measureElement, type DOMElement } from 'ink';
import type { RefCallback } from 'react';
import type { Rect } from '../cells/canvas.js';

/** The boxes of a dialog, by name, so that their positions can be read from Ink's layout. */
export class Places {
  /** Where `ink-text-input` last drew its cursor: a box's name, and a column in it. */
  cursor: { readonly name: string; readonly column: number } | undefined;
  private readonly boxes = new Map<string, DOMElement>();

  /** The `ref` that gives a box this name. */
  ref(name: string): RefCallback<DOMElement> {
    return (box) => void (box ? this.boxes.set(name, box) : this.boxes.delete(name));
  }

  /** Counted from the corner of the box named `origin`, which must hold it. */
  rectOf(name: string, origin: string = 'room'): Rect {
    const [box, outer] = [this.boxes.get(name)!, this.boxes.get(origin)];
    let [x, y] = [0, 0];
    for (let node: DOMElement | undefined = box; node && node !== outer; node = node.parentNode) {
      x += node.yogaNode!.getComputedLeft();
      y += node.yogaNode!.getComputedTop();
    }
    return { x, y, ...measureElement(box) };
  }
}
