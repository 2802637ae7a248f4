// Several bit fields may start in one byte, so the caret alone cannot tell which is meant.
import type { View } from '../../engine/document/view.js';
import type { Application } from '../../engine/templates/applied.js';
import { leafAt, leavesIn } from '../../engine/templates/locate.js';
import type { Field } from '../../engine/templates/model/field.js';
import { followRoute, routeOf } from '../../engine/templates/path.js';
import { chosenFieldOf } from './state.js';

const isBitField = ({ type, stream }: Field): boolean => type?.kind === 'bitstream' && !stream.decodedFrom;

/** The bit field that was chosen at the caret, or else the smallest leaf there. It may be suspended. */
export function leafAtCaret(view: View, application: Application): Field | undefined {
  const { tree } = application;
  const { chosen } = chosenFieldOf(view);
  const isInForce = chosen?.application === application && chosen.caret === view.caret;
  const field = isInForce ? followRoute(tree, chosen.route) : undefined;
  return field && isBitField(field) ? field : leafAt(tree, Number(view.caret - tree.origin));
}

/** The bit fields that start at an offset of the document, in order. It may be suspended. */
export function bitFieldsAt({ tree }: Application, offset: bigint): Field[] {
  const at = Number(offset - tree.origin);
  const leaves = leavesIn(tree, at, at + 1).leaves.filter((leaf) => isBitField(leaf) && leaf.offset === at);
  return leaves.sort((a, b) => a.place.offset - b.place.offset);
}

/** Makes a bit field at the caret the one that is meant. It may be suspended. */
export function chooseBitField(view: View, application: Application, field: Field): void {
  if (!isBitField(field)) return;
  // An instance has its number only once those beside it are listed.
  for (let above = field; above.parent; above = above.parent)
    if (above.spec.isOnDemand) void above.parent.count;
  chosenFieldOf(view).chosen = { application, route: routeOf(field), caret: view.caret };
}

/** False if no other bit field starts in the caret's byte in that direction. */
export function stepWithinByte(view: View, application: Application, isForward: boolean): boolean {
  const fields = bitFieldsAt(application, view.caret);
  const from = fields.length > 0 ? leafAtCaret(view, application)!.place.offset : 0;
  const field = isForward
    ? fields.find(({ place }) => place.offset > from)
    : fields.findLast(({ place }) => place.offset < from);
  if (field) chooseBitField(view, application, field);
  return field !== undefined;
}
