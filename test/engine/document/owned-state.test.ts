import { expect, test } from 'vitest';
import { Document } from '../../../source/engine/document/document.js';
import { documentState, viewState } from '../../../source/engine/document/owned-state.js';
import { Rope } from '../../../source/engine/document/rope.js';
import { View } from '../../../source/engine/document/view.js';

const newDocument = () => new Document({ name: 'empty', source: { size: 0n, read: () => undefined } });

test("a document's state is made on first use, is its own, and lasts through its closed event", async () => {
  const listOf = documentState<string[]>(() => []);
  const [first, second] = [newDocument(), newDocument()];
  expect(listOf.existing(first)).toBeUndefined();
  listOf(first).push('kept');
  expect([listOf(first), listOf(second)]).toEqual([['kept'], []]);

  let atClose;
  first.events.subscribe(() => (atClose = listOf.existing(first)));
  await first.close();
  expect([atClose, listOf.existing(first)]).toEqual([['kept'], undefined]);
});

test("a view's state stops following the document when the view is closed", () => {
  const editsOf = viewState((view) => {
    const edits = { count: 0 };
    view.onDocumentEvent(() => edits.count++);
    return edits;
  });
  const document = newDocument();
  const view = new View(document);
  const edits = editsOf(view);
  document.splice(0n, 0n, Rope.of(Uint8Array.of(1)));
  view.close();
  document.splice(0n, 0n, Rope.of(Uint8Array.of(2)));
  expect([edits.count, editsOf.existing(view)]).toEqual([1, undefined]);
});
