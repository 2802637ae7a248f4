// Reads pass through ropes, layers and snapshots that know nothing of who asks. These switches tell the cache.

/** On while the synchronous part of some work runs. */
class Switch {
  isOn = false;

  during<T>(work: () => T): T {
    const { isOn } = this;
    this.isOn = true;
    try {
      return work();
    } finally {
      this.isOn = isOn;
    }
  }
}

/** A peek loads nothing while its link is full. The next frame asks again, for what is on screen by then. */
export const drawing = new Switch();

/** A read of a slow file takes its bytes from the cache, if they are there. A save must never have this on. */
export const preferringCache = new Switch();

/** A peek loads nothing at all. */
export const onlyCached = new Switch();
