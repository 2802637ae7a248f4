// What `open-inside` is to open, from the caret, the selection or a name.
import { HexinkError, NegativeAnswer } from '../base/errors.js';
import type { Job } from '../base/job.js';
import { contains, lengthOf, rangeAt, type Range } from '../base/range.js';
import { quoted } from '../base/text/format.js';
import { isPacking, type Packing } from '../compression/packings.js';
import { isWholly, recognisePacking } from '../compression/recognise.js';
import type { Document } from '../document/document.js';
import type { Rope } from '../document/rope.js';
import type { TemplateLibrary } from '../templates/library.js';
import type { Member } from '../templates/members.js';
import { base64At } from './base64-extent.js';
import { containersOver, findsAt, isSameRange, knownContainers } from './containers.js';
import { findMember, type HeldMember } from './find-member.js';
import { archivesAt, eachMember } from './list-members.js';

/** A shorter selection may be DEFLATE or base64 by chance. */
const SHORTEST_GUESSED = 24n;
const BASE64_SAMPLE = 4096n;

export interface Target {
  /** The stream starts here, and ends within it. */
  readonly range: Range;
  readonly packing: Packing;
  /** The range was selected or declared, so blank bytes after the stream are room for it. */
  readonly isBounded: boolean;
  readonly held?: HeldMember;
}

interface Subject {
  readonly document: Document;
  readonly library: TemplateLibrary;
  /** As the user gave it. */
  readonly packing: Packing | undefined;
  readonly job: Job;
}

const bytesOf = ({ content }: Document, { start, end }: Range): Rope => content.slice(start, end);

/** Words and hex digits are sound base64 too, so it must have capitals, small letters and others. */
async function looksLikeBase64(bytes: Rope, job: Job): Promise<boolean> {
  const text = Buffer.from(await bytes.bytes(0n, BASE64_SAMPLE)).toString('latin1');
  const isMixed = [/[G-Z]/, /[g-z]/, /[\d+=]/].every((kind) => kind.test(text));
  return isMixed && /^\S{24}/.test(text) && !/[ \t]/.test(text) && isWholly('base64', bytes, job);
}

async function packingOfSelection(bytes: Rope, job: Job): Promise<Packing> {
  const recognised = await recognisePacking(bytes, job);
  if (recognised || bytes.size < SHORTEST_GUESSED) return recognised ?? 'none';
  if (await looksLikeBase64(bytes, job)) return 'base64';
  return (await isWholly('deflate', bytes, job)) ? 'deflate' : 'none';
}

async function targetOf({ document, packing: given, job }: Subject, held: HeldMember): Promise<Target> {
  const { range, name, codec, refusal } = held.member;
  const title = name ? quoted(name) : 'this member';
  if (refusal && given !== 'none') throw new HexinkError(`cannot open ${title}: ${refusal}`);
  const packing = given ?? codec ?? (await recognisePacking(bytesOf(document, range), job)) ?? 'none';
  if (!isPacking(packing))
    throw new HexinkError(`cannot open ${title}: there is no codec ${quoted(packing)}`);
  return { range, packing, isBounded: true, held };
}

export async function targetInSelection(subject: Subject, range: Range): Promise<Target> {
  const { document, library, job } = subject;
  if (!isSameRange(range, document.bounds)) {
    const [known, finds] = [
      await knownContainers(document, library, job),
      await findsAt(document, library, range.start, job),
    ];
    const isSelected = (member: Member): boolean => isSameRange(member.range, range);
    const held = await findMember(containersOver(range, known, finds), document.content, isSelected, job);
    if (held) return targetOf(subject, held);
  }
  const packing = subject.packing ?? (await packingOfSelection(bytesOf(document, range), job));
  return { range, packing, isBounded: true };
}

export async function targetAtCaret(subject: Subject, caret: bigint): Promise<Target> {
  const { document, library, packing: given, job } = subject;
  const { bounds, content } = document;
  // A decoder reads ahead, and must not meet the gap after a stream in a HEX file.
  const upToGap = (start: bigint): Range => {
    const [gap] = content.gaps({ start, end: bounds.end });
    return { start, end: gap?.start ?? bounds.end };
  };
  const streamAt = (start: bigint, packing: Packing): Target => ({
    range: upToGap(start),
    packing,
    isBounded: false,
  });
  if (given === 'base64')
    return {
      range: await base64At(content, { start: bounds.start, end: upToGap(caret).end }, caret, job),
      packing: given,
      isBounded: false,
    };
  const isWanted = (packing: Packing | undefined): packing is Packing =>
    packing !== undefined && (given ?? packing) === packing;
  const starting = await recognisePacking(bytesOf(document, upToGap(caret)), job);
  if (caret === bounds.start && isWanted(starting)) return streamAt(caret, starting);

  const [known, finds] = [
    await knownContainers(document, library, job),
    await findsAt(document, library, caret, job),
  ];
  const isAtCaret = ({ range, entry }: Member): boolean => contains(range, caret) || contains(entry, caret);
  const held = await findMember(containersOver(rangeAt(caret, 1), known, finds), content, isAtCaret, job);
  // Only in a member that is stored as it is can something further in be meant.
  const isFurtherIn = (range: Range): boolean =>
    !held ||
    ((held.member.codec ?? 'none') === 'none' &&
      range.start > held.member.range.start &&
      contains(held.member.range, range.start));
  if (isWanted(starting) && isFurtherIn(rangeAt(caret, 1))) return streamAt(caret, starting);
  const stream = finds.find(
    ({ packing, offset, size }) => isWanted(packing) && isFurtherIn(rangeAt(offset, size)),
  );
  if (stream) return streamAt(stream.offset, stream.packing!);
  if (given && given !== 'none') {
    const isAround = finds.some(({ packing }) => packing === given);
    const isOfMember = held && (isAround || caret <= held.member.range.start || given === held.member.codec);
    return isOfMember ? targetOf(subject, held) : streamAt(caret, given);
  }
  const file = finds.find(
    ({ offset, size }) => size < lengthOf(bounds) && isFurtherIn(rangeAt(offset, size)),
  );
  if (file) return { range: rangeAt(file.offset, file.size), packing: 'none', isBounded: true };
  if (held) return targetOf(subject, held);
  // No scan finds a damaged stream.
  const whole = given ? undefined : await recognisePacking(bytesOf(document, upToGap(bounds.start)), job);
  const isDamaged =
    whole && !(await findsAt(document, library, bounds.start, job)).some(({ packing }) => packing);
  if (isDamaged) return streamAt(bounds.start, whole);
  throw new NegativeAnswer(
    'there is no stream, member or file at the caret; select its bytes, or name its codec',
  );
}

/** In the archives around the caret, the innermost first. */
export async function targetNamed(subject: Subject, caret: bigint, name: string): Promise<Target> {
  const { document, library, job } = subject;
  const plain = (path: string): string => path.replace(/^\.\//, '');
  for (const container of await archivesAt(document, library, caret, job)) {
    const named: Member[] = [];
    await eachMember(container, document.content, job, (member) =>
      plain(member.name ?? '') === plain(name) && named.push(member) > 1 ? 'stop' : undefined,
    );
    if (named.length > 1)
      throw new HexinkError(`several members are named ${quoted(name)}; put the caret on one`);
    if (named[0]) return targetOf(subject, { container, member: named[0] });
  }
  throw new NegativeAnswer(`there is no member ${quoted(name)}`);
}
