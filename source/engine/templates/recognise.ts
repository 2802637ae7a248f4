import { NegativeAnswer } from '../base/errors.js';
import type { Job } from '../base/job.js';
import { memoize } from '../base/memoize.js';
import { counted } from '../base/text/format.js';
import type { Rope } from '../document/rope.js';
import { describeField } from './describe.js';
import type { TemplateEntry } from './entry.js';
import type { Field } from './model/field.js';
import { reasonOf } from './interruptions.js';
import { holds, parseExpression, type Expression } from './language/expression.js';
import { COMPUTED } from './language/leaf-types.js';
import { fieldSpec, type Heading } from './language/spec.js';
import type { TemplateLibrary } from './library.js';
import { FieldTree } from './tree.js';
import { walker } from './walk.js';

/** How many fields a trial parse looks at. */
const TRIAL_FIELDS = 2000;

type Signed = Pick<Heading, 'signature'>;

const signatureOf = memoize<Signed, Expression>(({ signature }) => parseExpression(signature!));

/** Evaluates signatures on the bytes from `origin` on. It compiles no template. */
export class SignatureTester {
  private readonly bare: FieldTree;

  constructor(content: Rope, origin: bigint = 0n) {
    this.bare = new FieldTree({ name: '', root: fieldSpec({ name: '', type: COMPUTED }) }, content, origin);
  }

  /** As if the bytes from `start` up to `end` were a file. */
  test(signed: Signed, job: Job, start: bigint, end: bigint): Promise<boolean> {
    const { bare } = this;
    const [offset, limit] = [Number(start - bare.origin), Math.min(Number(end - bare.origin), bare.size)];
    const place = { ...bare.start, stream: bare.stream.window(offset, limit), offset, limit };
    return bare.evaluate(job, () => {
      try {
        return holds(signatureOf(signed), place);
      } catch (error) {
        reasonOf(error);
        return false;
      }
    });
  }
}

/** Sorts those whose signatures fit, the best first. */
export const byRank = (a: TemplateEntry, b: TemplateEntry): number =>
  b.rank - a.rank || (b.heading.priority ?? 0) - (a.heading.priority ?? 0);

/** A broken template gives way to the shipped one that it hides, and `warn` is told of it. */
export async function usableTemplates(
  library: TemplateLibrary,
  job: Job,
  warn: (message: string) => void,
): Promise<TemplateEntry[]> {
  const entries = await library.survey(job);
  const [broken, ...alsoBroken] = entries.filter(({ fault }) => fault);
  if (broken)
    warn(
      broken.fault! +
        (alsoBroken.length > 0
          ? ` (template-list shows ${counted(alsoBroken.length, 'more broken template')})`
          : ''),
    );
  return entries.flatMap((each) => (each.fault ? (library.hiddenBy(each) ?? []) : each));
}

export interface Subject {
  readonly content: Rope;
  /** Of its file, if it is a whole one. */
  readonly name?: string;
}

async function passesTrial({ template }: TemplateEntry, content: Rope, job: Job): Promise<boolean> {
  const tree = new FieldTree(template, content);
  let [left, isClean] = [TRIAL_FIELDS, content.size > 0n];
  const enter = (field: Field): boolean | 'stop' => {
    if (field.spec.isAdvisory || field.spec.decoding) return false;
    if (describeField(field, { trusting: true }).problem) isClean = false;
    return isClean && --left > 0 ? true : 'stop';
  };
  try {
    await tree.evaluate(job, walker(await tree.evaluate(job, () => tree.root), { enter }));
    return isClean;
  } catch (error) {
    if (error instanceof NegativeAnswer) return false;
    throw error;
  }
}

/**
 * The templates that fit, the best first: those whose signature the content has, and then those that are
 * for files of its name and can parse its start. `warn` is told of those that are broken.
 */
export async function recognise(
  library: TemplateLibrary,
  { content, name = '' }: Subject,
  job: Job,
  warn: (message: string) => void,
): Promise<TemplateEntry[]> {
  const tester = new SignatureTester(content);
  const [signed, named]: [TemplateEntry[], TemplateEntry[]] = [[], []];
  for (const entry of await usableTemplates(library, job, warn)) {
    const { heading } = entry;
    const { signature, extensions } = heading;
    const isSigned = signature !== undefined && (await tester.test(heading, job, 0n, content.size));
    if (isSigned) signed.push(entry);
    else if (extensions?.some((extension) => name.toLowerCase().endsWith(`.${extension}`))) named.push(entry);
  }

  signed.sort(byRank);
  const tried: TemplateEntry[] = [];
  for (const entry of named) if (await passesTrial(entry, content, job)) tried.push(entry);
  const needless = signed.flatMap(({ heading }) => heading.supersedes ?? []);
  return [...signed, ...tried].filter(({ name }, rank) => rank === 0 || !needless.includes(name));
}
