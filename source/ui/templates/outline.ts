import { memoize } from '../../engine/base/memoize.js';
import type { Application } from '../../engine/templates/applied.js';
import type { Field } from '../../engine/templates/model/field.js';
import { followRoute, routeOf } from '../../engine/templates/path.js';
import type { AppliedField } from './without-waiting.js';

const routeKey = memoize<Field, string>((field) => routeOf(field).join());

export const isSameRow = (a: AppliedField, b: AppliedField): boolean =>
  a.application === b.application && routeKey(a.field) === routeKey(b.field);

export const hasRows = (field: Field): boolean => field.shape !== 'leaf' || field.count > 0;

/**
 * The applied templates as the rows of a tree. Rows have no numbers: each is reached from its neighbour, so an
 * array of any length costs only what is on screen. Whatever looks at fields may be suspended.
 */
export class Outline {
  applications: readonly Application[] = [];
  private place: { readonly application: Application; readonly route: readonly number[] } | undefined;
  /** What holds the cursor is open too, but only for as long as it does. */
  private aroundCursor = new Set<string>();
  /** The routes of the fields that the user has opened. */
  private readonly openedIn = memoize<Application, Set<string>>(() => new Set());

  /** With only one template, its root needs no row. */
  get showsRoots(): boolean {
    return this.applications.length > 1;
  }

  get application(): Application | undefined {
    const { applications, place } = this;
    return place && applications.includes(place.application) ? place.application : applications.at(-1);
  }

  get cursor(): AppliedField | undefined {
    const { application, place } = this;
    if (!application) return undefined;
    const field = followRoute(application.tree, application === place?.application ? place.route : []);
    return field.parent || this.showsRoots ? { application, field } : this.after({ application, field });
  }

  moveTo({ application, field }: AppliedField): void {
    const route = routeOf(field);
    this.place = { application, route };
    this.aroundCursor = new Set(route.map((_, length) => route.slice(0, length).join()));
  }

  /** Makes what is open round the cursor stay so when it leaves. */
  keepOpen(): void {
    if (this.place) for (const key of this.aroundCursor) this.openedIn(this.place.application).add(key);
  }

  isOpen({ application, field }: AppliedField): boolean {
    if (!field.parent && !this.showsRoots) return true;
    const key = routeKey(field);
    return (
      this.openedIn(application).has(key) ||
      (application === this.place?.application && this.aroundCursor.has(key))
    );
  }

  setOpen({ application, field }: AppliedField, isOpen: boolean): void {
    this.openedIn(application)[isOpen ? 'add' : 'delete'](routeKey(field));
  }

  parentOf({ application, field: { parent } }: AppliedField): AppliedField | undefined {
    return parent && (parent.parent || this.showsRoots) ? { application, field: parent } : undefined;
  }

  after(row: AppliedField): AppliedField | undefined {
    const { application } = row;
    let next = this.isOpen(row) ? row.field.child(0) : undefined;
    for (let field = row.field; !next && field.parent; field = field.parent)
      next = field.parent.child(field.place.index + 1);
    return next ? { application, field: next } : this.rootAt(this.applications.indexOf(application) + 1);
  }

  before(row: AppliedField): AppliedField | undefined {
    const { application, field } = row;
    const { parent, index } = field.place;
    if (!parent) return this.lastWithin(this.rootAt(this.applications.indexOf(application) - 1));
    return index === 0
      ? this.parentOf(row)
      : this.lastWithin({ application, field: parent.child(index - 1)! });
  }

  first(): AppliedField | undefined {
    const root = this.rootAt(0);
    return root && !this.showsRoots ? this.after(root) : root;
  }

  last(): AppliedField | undefined {
    return this.lastWithin(this.rootAt(this.applications.length - 1));
  }

  private rootAt(index: number): AppliedField | undefined {
    const application = this.applications[index];
    return application && { application, field: application.tree.root };
  }

  private lastWithin(row: AppliedField | undefined): AppliedField | undefined {
    const count = row && this.isOpen(row) ? row.field.count : 0;
    return row && count > 0 ? this.lastWithin({ ...row, field: row.field.child(count - 1)! }) : row;
  }
}
