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

const signatureOf = memoize<Heading, Expression>(({ signature }) => parseExpression(signature!));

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
  const bare = new FieldTree({ name: '', root: fieldSpec({ name: '', type: COMPUTED }) }, content);
  const hasSignature = (heading: Heading): boolean => {
    try {
      return holds(signatureOf(heading), bare.start);
    } catch (error) {
      reasonOf(error);
      return false;
    }
  };
  const [signed, named]: [TemplateEntry[], TemplateEntry[]] = [[], []];
  const entries = await library.survey(job);
  const [broken, ...alsoBroken] = entries.filter(({ fault }) => fault);
  if (broken)
    warn(
      broken.fault! +
        (alsoBroken.length > 0
          ? ` (template-list shows ${counted(alsoBroken.length, 'more broken template')})`
          : ''),
    );
  for (const entry of entries.flatMap((each) => (each.fault ? (library.hiddenBy(each) ?? []) : each))) {
    const { heading } = entry;
    const { signature, extensions } = heading;
    const isSigned = signature !== undefined && (await bare.evaluate(job, () => hasSignature(heading)));
    if (isSigned) signed.push(entry);
    else if (extensions?.some((extension) => name.toLowerCase().endsWith(`.${extension}`))) named.push(entry);
  }

  signed.sort((a, b) => b.rank - a.rank || (b.heading.priority ?? 0) - (a.heading.priority ?? 0));
  const tried: TemplateEntry[] = [];
  for (const entry of named) if (await passesTrial(entry, content, job)) tried.push(entry);
  const needless = signed.flatMap(({ heading }) => heading.supersedes ?? []);
  return [...signed, ...tried].filter(({ name }, rank) => rank === 0 || !needless.includes(name));
}
