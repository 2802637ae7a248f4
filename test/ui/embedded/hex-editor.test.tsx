import { useInput } from 'ink';
import { render } from 'ink-testing-library';
import { createRef } from 'react';
import { expect, onTestFinished, test, vi } from 'vitest';
import { open } from '../../../source/index.js';
import { HexEditor, type HexEditorHandle, type HexEditorProps } from '../../../source/ink.js';
import { hex, scratchFile } from '../../support/scratch.js';
import { command, ctrl, KEYS } from '../../support/terminal.js';
import { until } from '../../support/until.js';

async function mount(props: HexEditorProps) {
  const ref = createRef<HexEditorHandle>();
  const element = (more: Partial<HexEditorProps> = {}) => (
    <HexEditor ref={ref} width={80} height={16} {...props} {...more} />
  );
  const app = render(element());
  onTestFinished(app.unmount);
  const text = () => app.lastFrame()!.replace(/\x1b\[[\d;]*m/g, '');
  const shows = (wanted: string) => until(() => expect(text()).toContain(wanted));
  await shows('Offset');
  // An effect listens for keys, and may run after the frame is out. This input drops what nobody hears.
  await until(() => expect(app.stdin.listenerCount('data')).toBeGreaterThan(0));
  return { ...app, ref, text, shows, update: (more: Partial<HexEditorProps>) => app.rerender(element(more)) };
}

test('it shows the panes and the info bar, and takes a burst of keys through a dialog', async () => {
  const { stdin, shows, ref } = await mount({ source: Buffer.from('hello, world') });
  await shows('00000000  68 65 6C 6C 6F 2C 20 77  6F 72 6C 64              hello, world');
  stdin.write(`${ctrl('g')}a`);
  await shows('Read as 0xA = 10');
  stdin.write(`${KEYS.enter}ff`);
  await shows('0xB of 12 B');
  expect(await ref.current!.session!.read(9n, 9)).toEqual(Uint8Array.of(0x72, 0xff, 0x64));
});

test("it takes the caller's commands, keymap, bookmarks, colours and theme", async () => {
  vi.stubEnv('COLORTERM', 'truecolor').stubEnv('NO_COLOR', '');
  onTestFinished(() => void vi.unstubAllEnvs());
  const { stdin, shows, lastFrame } = await mount({
    source: hex('00112233'),
    commands: [
      {
        name: 'third',
        summary: 'Go to the third byte',
        run: async (session) => void (await session.run('goto 2')),
      },
    ],
    keymap: { third: ['z'] },
    bookmarks: [{ spans: [{ start: 2n, end: 3n }], description: 'mine' }],
    colors: () => [{ start: 3n, end: 4n, background: '#010203' }],
    theme: { styles: { offset: { foreground: '#040506' } } },
  });
  stdin.write('z');
  await shows('mine');
  expect(lastFrame()).toContain('48;2;1;2;3');
  expect(lastFrame()).toContain('38;2;4;5;6');
});

test('the host can veto a dialog, ask about cells, replace the data and hear of the end', async () => {
  const [onDialog, onClose] = [vi.fn(() => false), vi.fn()];
  const { stdin, shows, text, ref, update } = await mount({
    source: new Uint8Array(1000),
    onDialog,
    onClose,
  });
  stdin.write(`${ctrl('k')}${KEYS.right}`);
  await shows('0x1 of');
  expect(onDialog).toHaveBeenCalledWith('menu');
  expect(text()).not.toContain('Subject');
  const { offsetAt, isVisible } = ref.current!;
  expect([offsetAt(14, 3), offsetAt(62, 2), offsetAt(2, 3), isVisible(17n), isVisible(999n)]).toEqual([
    17n,
    1n,
    undefined,
    true,
    false,
  ]);
  update({ source: Buffer.from('other') });
  await shows('other');
  stdin.write(ctrl('q'));
  await until(() => expect(onClose).toHaveBeenCalledOnce());
});

test("a session of the caller's own is followed, and outlives the component", async () => {
  const session = await open(hex('0000'));
  const { shows, unmount } = await mount({ source: session });
  await session.run('write abcd');
  await shows('AB CD');
  unmount();
  expect(await session.run('where')).toMatchObject([{ data: { offset: 2n } }]);
});

test('a source that cannot be opened is one line', async () => {
  const onError = vi.fn();
  const { lastFrame } = render(<HexEditor source="/no/such/file" onError={onError} />);
  await until(() => expect(lastFrame()).toContain('cannot open /no/such/file'));
  expect(onError).toHaveBeenCalledOnce();
});

test('after a source that failed, it opens another or is taken away, and the app lives on', async () => {
  const { lastFrame, rerender, unmount } = render(<HexEditor source="/no/such/file" />);
  onTestFinished(unmount);
  const shows = (wanted: string) => until(() => expect(lastFrame()).toContain(wanted));
  await shows('cannot open /no/such/file');
  rerender(<HexEditor key="next" source="/no/such/other" />);
  await shows('cannot open /no/such/other');
  rerender(<HexEditor key="next" source={Buffer.from('abc')} />);
  await shows('of 3 B');
});

test('it goes from its own data to a session and back', async () => {
  const [onError, sizes] = [vi.fn(), [] as bigint[]];
  const { shows, update } = await mount({
    source: Buffer.from('first'),
    onError,
    onReady: ({ size }) => sizes.push(size),
  });
  update({ source: await open(Buffer.from('borrowed')) });
  await shows('borrowed');
  update({ source: Buffer.from('own') });
  await until(() => expect(sizes).toEqual([5n, 8n, 3n]));
  expect(onError).not.toHaveBeenCalled();
});

test('bookmarks go with their source, and are not left on the file before', async () => {
  const [path, onError] = [scratchFile('ab'), vi.fn()];
  const marking = (start: bigint) => [{ spans: [{ start, end: start + 1n }] }];
  const { ref, update } = await mount({ source: path, bookmarks: marking(1n), onError });
  const marks = (start: bigint) =>
    until(() => expect(ref.current!.session!.bookmarks).toMatchObject(marking(start)));
  await marks(1n);
  update({ source: Buffer.from('much longer'), bookmarks: marking(9n) });
  await marks(9n);
  expect(onError).not.toHaveBeenCalled();
  expect((await open(path)).bookmarks).toEqual([]);
});

test('a theme that cannot be loaded is named on screen', async () => {
  const { shows } = await mount({ source: hex('00'), theme: 'no-such-theme' });
  await shows('no-such-theme');
});

test('unmounting stops a search, and closes the session', async () => {
  const source = { size: 1n << 60n, read: (_: bigint, target: Uint8Array) => void target.fill(0) };
  const { stdin, shows, ref, unmount } = await mount({ source });
  const closed = vi.fn();
  ref.current!.session!.on('close', closed);
  stdin.write(command('find 01'));
  await shows('Cancel');
  unmount();
  await until(() => expect(closed).toHaveBeenCalled());
});

test('keys that still wait are dropped when it is unmounted', async () => {
  const session = await open(hex('0000'));
  const { stdin, unmount } = await mount({ source: session });
  let finish!: () => void;
  const gate = new Promise<void>((resolve) => (finish = resolve));
  const run = vi.fn(() => gate);
  session.addCommand({ name: 'hold', summary: 'Wait', run });
  stdin.write(`${command('hold')}ff`);
  await until(() => expect(run).toHaveBeenCalled());
  unmount();
  await until(() => expect(stdin.listenerCount('data')).toBe(0));
  finish();
  await session.run('where');
  await new Promise(setImmediate);
  expect(session.modified).toBe(false);
});

test('the wheel counts only over the component', async () => {
  const { stdin, shows, ref } = await mount({ source: new Uint8Array(4096), origin: { x: 0, y: 5 } });
  const wheelDownAt = (row: number) => `\x1b[<65;20;${row}M`;
  stdin.write(`${wheelDownAt(2)}${wheelDownAt(30)}${command('set group 2')}`);
  await shows('0000 0000 0000 0000');
  expect(ref.current!.isVisible(0n)).toBe(true);
  stdin.write(wheelDownAt(10));
  await until(() => expect(ref.current!.isVisible(0n)).toBe(false));
});

test("a text field gets each key once, though the host's own useInput hears it too", async () => {
  let heard = '';
  function Host() {
    useInput((input) => (heard += input));
    return <HexEditor source={new Uint8Array(4096)} width={80} height={16} />;
  }
  const { stdin, lastFrame, unmount } = render(<Host />);
  onTestFinished(unmount);
  await until(() => expect(lastFrame()).toContain('Offset'));
  await until(() => expect(stdin.listenerCount('data')).toBeGreaterThan(0));
  const shows = (wanted: RegExp) =>
    until(() => expect(lastFrame()!.replace(/\x1b\[[\d;]*m/g, '')).toMatch(wanted));
  stdin.write(`${ctrl('g')}1`);
  await shows(/Go to +1 /);
  stdin.write('3');
  await shows(/Go to +13 /);
  stdin.write(`${KEYS.left}92${KEYS.left}${KEYS.backspace}`);
  await shows(/Go to +123 /);
  expect(lastFrame()).toMatch(/\x1b\[7m2/);
  expect(heard).toContain('3');
});

test('an open dialog follows a change of size', async () => {
  const { stdin, shows, update } = await mount({ source: hex('00') });
  stdin.write(ctrl('g'));
  await shows(`╰${'─'.repeat(78)}╯`);
  update({ width: 50 });
  await shows(`╰${'─'.repeat(48)}╯`);
});
