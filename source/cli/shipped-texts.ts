// What a copy of the one file, or of the executable, has no folder beside it for.

/** The launcher gives this to the built program. */
declare const readShippedFile: (name: string) => Buffer;

const COMPLETIONS = { bash: 'hexink.bash', zsh: '_hexink', fish: 'hexink.fish' };

export const licences = (): string => readShippedFile('NOTICES.md').toString();

export const completions = (shell: keyof typeof COMPLETIONS): string =>
  readShippedFile(`completions/${COMPLETIONS[shell]}`).toString();
