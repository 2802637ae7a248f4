import { BlockBytes } from '../../document/pieces/block-bytes.js';
import { Literal } from '../../document/pieces/literal.js';
import type { Origin, Recipe } from '../../document/pieces/piece.js';
import { Repeat } from '../../document/pieces/repeat.js';
import { Woven } from '../../document/pieces/woven.js';
import { Layer } from '../../modify/layer.js';
import { RandomBytes } from '../../modify/random-bytes.js';
import { Replaced } from '../../search/replaced.js';

/**
 * The classes that rebuild an origin from a logged recipe, by its `kind`. The bytes of any other origin are
 * copied into the log.
 */
export const REVIVERS: ReadonlyMap<string, { revive(recipe: Recipe): Origin }> = new Map(
  Object.entries({
    literal: Literal,
    repeat: Repeat,
    gathered: BlockBytes,
    woven: Woven,
    layer: Layer,
    random: RandomBytes,
    replaced: Replaced,
  }),
);
