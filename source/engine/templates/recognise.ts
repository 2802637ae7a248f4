import type { Job } from '../base/job.js';
import type { Rope } from '../document/rope.js';
import { reasonOf } from './interruptions.js';
import { holds } from './language/expression.js';
import { COMPUTED } from './language/leaf-types.js';
import { faultOf, type TemplateEntry, type TemplateLibrary } from './library.js';
import { FieldTree } from './tree.js';

/** The first template whose signature the content has. `warn` is told of those that are broken. */
export async function recognise(
  library: TemplateLibrary,
  content: Rope,
  job: Job,
  warn: (message: string) => void,
): Promise<TemplateEntry | undefined> {
  const bare = new FieldTree({ name: '', root: { kind: 'field', name: '', type: COMPUTED } }, content);
  for (const entry of library.entries) {
    const fault = faultOf(entry);
    if (fault) warn(fault);
    const signature = fault ? undefined : entry.signature;
    const matches = (): boolean => {
      try {
        return holds(signature!, bare.start);
      } catch (error) {
        reasonOf(error);
        return false;
      }
    };
    if (signature && (await bare.evaluate(job, matches))) return entry;
  }
  return undefined;
}
