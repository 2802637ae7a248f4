const paths = new Set<string>();

/** Every path and URL that this run has opened for its content. An output may not replace one of them. */
export const filesRead: ReadonlySet<string> = paths;

export function noteRead(path: string): void {
  paths.add(path);
}
