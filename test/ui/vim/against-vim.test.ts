import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { keyboardOn } from '../../support/keyboard.js';
import { scratchFile, scratchFolder, seededBytes, testNeeding } from '../../support/scratch.js';
import { seeds } from '../../support/seeds.js';
import { ctrl, KEYS } from '../../support/terminal.js';

const ESC = '\x1b';
const BACKSPACE = '\b';
const WIDTH = 100;
const AT_ONCE = 40;
const TEXTS = [
  'hello world foo bar',
  'one two, one.two; one',
  '  a b c(a, b) = a_b + 12  ',
  'foo.bar foo-bar foo',
  'ab',
  'x',
  'abcdefghijklmnop',
];

/** Random commands that stay on one row: none of them makes a second line in vim. */
function commandsFrom(seed: number) {
  const noise = seededBytes(4000, seed * 7919);
  let used = 0;
  const below = (limit: number) => noise.readUInt16LE((used += 2)) % limit;
  const pick = <T>(items: readonly T[]) => items[below(items.length)];
  const among = (words: string) => pick(words.split(' '));
  const count = () => (below(4) === 0 ? among('1 2 2 3 4 12') : '');
  const character = () => pick([...'abfoe .,1Z']);
  const text = () => Array.from({ length: below(4) }, character).join('');
  const typing = () => text() + (below(6) === 0 ? pick([...'abc']) + BACKSPACE + text() : '') + ESC;
  const motion = () =>
    pick([
      () => count() + among('h l h l w w b b e e W B E ge gE | ; , n N * #'),
      () => count() + among('h l w b e'),
      () => among('0 ^ $ $'),
      () => count() + among('f F t T') + character(),
      () => `\`${among('a b')}`,
    ])();
  const object = () => (below(8) === 0 ? among('iw aw iW aW') : motion());
  const move = () => (below(10) === 0 ? among("gg G 'a j k _") : motion());
  const visual = () =>
    `v${Array.from({ length: below(3) }, () => (below(8) === 0 ? 'o' : move())).join('')}` +
    pick([() => among('d x y y v'), () => `r${character()}`, () => among('c s') + typing(), () => ESC])();
  const command = () =>
    pick([
      move,
      move,
      move,
      () => count() + among('x x X p p P'),
      () => among('D u u .'),
      () => count() + pick(['.', 'u', ctrl('r')]),
      () => `${count()}r${character()}`,
      () => count() + among('d y d') + object(),
      () => `${count()}c${object()}`,
      () => count() + among('i a I A R s') + typing(),
      () => `C${typing()}`,
      () => `A(${text()})${ESC}F(${among('d y')}${among('i( a( ib a)')}`,
      () => `A"${text()}"${ESC}h${among('d y')}${among('i" a"')}`,
      () => `m${among('a b')}`,
      visual,
      // With nothing copied, vim removes the selection before it fails, and hexink does not.
      () => `iZ${ESC}ylv${motion()}${among('p P')}`,
    ])();
  // Where a change's motion fails, what would have been typed runs as commands: so it is harmless ones.
  const commands = Array.from({ length: 3 + below(10) }, command).map((keys) =>
    /^\d*c/.test(keys) ? keys + among('l hb we') + ESC : keys,
  );
  // Vim 9.0 miscounts when it repeats a selection that went to the end of the row.
  const risky = commands.findIndex(
    (keys, index) =>
      keys.includes('v') &&
      commands
        .slice(0, index + 1)
        .join()
        .includes('$'),
  );
  return {
    seed,
    text: pick(TEXTS),
    commands: commands.filter((keys, index) => risky < 0 || index <= risky || !/^\d*\.$/.test(keys)),
  };
}

/** The row and the caret after each command. */
async function inVim(text: string, commands: string[]) {
  const folder = scratchFolder();
  const out = join(folder, 'out');
  const spelled = (keys: string) => JSON.stringify(keys).replaceAll('\\b', '\\<BS>');
  const script = [
    'set backspace=indent,eol,start noswapfile noesckeys',
    'let states = []',
    ...commands.flatMap((keys) => [
      `call feedkeys(${spelled(keys)}, 'ntx')`,
      `call add(states, join(getline(1, '$'), '/') . '@' . (col('.') - 1))`,
    ]),
    `call writefile(states, '${out}')`,
    'qa!',
  ];
  const paths = [scratchFile(script.join('\n'), 'script', folder), scratchFile(text, 'row', folder)];
  const flags = ['-u', 'NONE', '-i', 'NONE', '-N', '-n', '-es', '-c', 'normal! 0', '-S'];
  await once(spawn('vim', [...flags, ...paths], { stdio: 'ignore' }), 'exit');
  return readFileSync(out, 'latin1').split('\n').slice(0, -1);
}

async function inHexink(text: string, commands: string[]) {
  const { press, bytes, view, ui } = await keyboardOn(Buffer.from(text), [
    'set keymap vim',
    `set width ${WIDTH}`,
    'pane text',
  ]);
  const states = [];
  for (const keys of commands) {
    await press(keys.replaceAll(ESC, KEYS.esc).replaceAll(BACKSPACE, KEYS.backspace));
    expect(ui.message?.text ?? '').not.toContain('internal error');
    states.push(`${(await bytes()).toString('latin1')}@${view.caret}`);
  }
  return states;
}

testNeeding('vim')(
  'random commands on one row leave the bytes and the caret as vim does',
  async () => {
    const differences = [];
    const cases = seeds(400).map(commandsFrom);
    // Vim pauses after each error message, so many run at once.
    const results: Promise<string[]>[] = [];
    for (const [index, { seed, text, commands }] of cases.entries()) {
      for (const later of cases.slice(results.length, index + AT_ONCE))
        results.push(inVim(later.text, later.commands));
      const [ours, vims] = [await inHexink(text, commands), await results[index]];
      expect(vims).toHaveLength(commands.length);
      // From there on the row is no longer one line.
      const end = vims.findIndex((state) => state.length > WIDTH || state.includes('/'));
      const at = vims.slice(0, end < 0 ? undefined : end).findIndex((state, index) => state !== ours[index]);
      if (at >= 0) {
        const before = vims[at - 1] ?? `${text}@0`;
        differences.push(
          JSON.stringify({ seed, keys: commands.slice(0, at + 1), before, vim: vims[at], ours: ours[at] }),
        );
      }
    }
    expect(differences.join('\n')).toBe('');
  },
  600_000,
);
