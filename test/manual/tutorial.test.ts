// Follows docs/tutorial.md as a reader would. Nothing that it does or expects is written here.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { SUBCOMMANDS } from '../../source/cli/all-subcommands.js';
import { pathWithHexink } from '../support/program.js';
import { scratchFile, scratchFolder, testNeeding } from '../support/scratch.js';
import { ctrl, KEYS, startInTerminal } from '../support/terminal.js';

const STEP = new RegExp(
  [
    /Save\sthis\sas\s`(?<file>[^`]+)`:\s+```\w+\n(?<content>.*?)^```/,
    /^```console\n(?<transcript>.*?)^```/,
    /^```text\n(?<screen>.*?)^```/,
    /^(?<unknown>```\w*)/,
    /\*\*(?<key>.+?)\*\*/,
    /\b[Tt]ype\s`(?<typed>[^`]+)`/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gms',
);
/** A command, which a backslash continues, and what it prints. */
const COMMAND = /^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)/gm;

function opensEditor(line: string) {
  const [program, first, ...rest] = line.split(' ');
  return program === 'hexink' && !(first in SUBCOMMANDS) && !rest.includes('--batch');
}

function bytesOfKey(name: string) {
  const letter = /^Ctrl\+([A-Z])$/.exec(name)?.[1];
  const bytes = letter ? ctrl(letter) : KEYS[name.toLowerCase()];
  expect(bytes, `bold is for keys, and ${name} is none`).toBeDefined();
  return bytes;
}

testNeeding('build')('the tutorial does what it says, and shows what it prints', async () => {
  const cwd = scratchFolder();
  const env = { ...process.env, PATH: pathWithHexink() };
  let editor: ReturnType<typeof startInTerminal> | undefined;

  async function run(line: string, printed: string) {
    if (editor) expect((await editor.exited()).exitCode).toBe(0);
    editor = opensEditor(line) ? startInTerminal('sh', ['-c', `exec ${line}`], { cwd, env }) : undefined;
    if (editor) return editor.shows('Offset');
    const { stdout } = spawnSync('sh', ['-c', `exec 2>&1; ${line}`], { cwd, env, encoding: 'utf8' });
    expect.soft(stdout, line).toBe(printed);
  }

  const steps = Array.from(readFileSync('docs/tutorial.md', 'utf8').matchAll(STEP), ({ groups }) => groups);
  expect(new Set(steps.flatMap((step) => Object.keys(step).filter((kind) => step[kind])))).toEqual(
    new Set(['file', 'content', 'transcript', 'screen', 'key', 'typed']),
  );
  for (const { file, content, transcript = '', screen, key, typed } of steps) {
    if (file) scratchFile(content, file, cwd);
    for (const [, line, printed] of transcript.matchAll(COMMAND)) await run(line, printed);
    if (key) editor.press(bytesOfKey(key));
    if (typed) editor.press(typed);
    for (const line of screen?.trimEnd().split('\n') ?? []) await editor.shows(line);
  }
  expect(editor, 'the page ends in the shell').toBeUndefined();
});
