import { analyse } from './analyse.js';
import { structType, type Heading, type StructType } from './spec.js';
import type { Sources, TemplateSource } from './sources.js';

/** One file of a template, in either language. */
export interface TemplateUnit {
  readonly root: StructType;
  readonly types: ReadonlyMap<string, StructType>;
  /** To be asked once all is linked. */
  heading(): Heading;
}

/**
 * Joins the files of one template. Each first declares its types and only later defines them, so files may use one
 * another in a circle.
 */
export class Linker {
  private readonly units = new Map<TemplateSource, TemplateUnit>();
  private readonly structures: StructType[] = [];
  private readonly work: (() => void)[] = [];

  constructor(
    readonly sources: Sources,
    private readonly loadFile: (source: TemplateSource) => TemplateUnit,
  ) {}

  load(source: TemplateSource): TemplateUnit {
    if (!this.units.has(source)) this.units.set(source, this.loadFile(source));
    return this.units.get(source)!;
  }

  declare(given: Parameters<typeof structType>[0]): StructType {
    const type = structType(given);
    this.structures.push(type);
    return type;
  }

  /** The root of a file, as a type that is a template of its own. It shares the root's members. */
  embed({ root }: TemplateUnit): StructType {
    const type = this.declare({ ...root, isTemplate: true });
    this.later(() => Object.assign(type, { bigEndian: root.bigEndian, label: root.label }));
    return type;
  }

  /** After all that was put off before. */
  later(work: () => void): void {
    this.work.push(work);
  }

  finish(): void {
    for (const work of this.work) work();
    analyse(this.structures);
  }
}
