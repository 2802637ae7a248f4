// The words that the vim commands take.
import { HexinkError } from '../../engine/base/errors.js';
import { quoted } from '../../engine/base/text/format.js';
import type { ValueKind } from '../core/parameters.js';

export const BYTE: ValueKind<string> = {
  label: 'BYTE',
  parse(text) {
    if (!/^[\da-f]{2}$/i.test(text)) throw new HexinkError(`${quoted(text)} is not one byte in hex`);
    return text;
  },
};

export const MOTION_NAMES = [
  ...(['left', 'right', 'back', 'forward', 'row-start', 'first-non-blank', 'row-end', 'column'] as const),
  ...(['up', 'down', 'rows', 'next-row', 'previous-row', 'first-row', 'last-row', 'byte'] as const),
  ...(['screen-top', 'screen-middle', 'screen-bottom', 'mark', 'mark-row'] as const),
  ...(['word', 'word-back', 'word-end', 'word-end-back'] as const),
  ...(['big-word', 'big-word-back', 'big-word-end', 'big-word-end-back'] as const),
  ...(['inner', 'around'] as const),
  ...(['to', 'to-back', 'till', 'till-back', 'to-again', 'to-reversed'] as const),
  ...([
    'search',
    'search-back',
    'search-again',
    'search-reversed',
    'search-word',
    'search-word-back',
  ] as const),
];

export type MotionName = (typeof MOTION_NAMES)[number];

export const TYPING_PLACES = [
  'before',
  'after',
  'first-non-blank',
  'row-end',
  'below',
  'above',
  'over',
] as const;

export type TypingPlace = (typeof TYPING_PLACES)[number];

export const SCROLLS = ['half-down', 'half-up', 'top', 'centre', 'bottom'] as const;

export const SELECTINGS = ['bytes', 'rows', 'block', 'other-end', 'stop'] as const;
