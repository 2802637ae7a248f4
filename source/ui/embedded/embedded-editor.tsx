import { Text, useStdin, useStdout } from 'ink';
import {
  useEffect,
  useImperativeHandle,
  useReducer,
  useRef,
  useState,
  type ReactElement,
  type Ref,
} from 'react';
import { describeError } from '../../engine/base/errors.js';
import { memoize } from '../../engine/base/memoize.js';
import { toJson } from '../../engine/base/text/format.js';
import { escapeControls } from '../../engine/base/text/terminal-text.js';
import { LiveSession } from '../../library/session.js';
import type { HexEditorHandle, HexEditorOptions, HostCommand } from '../../library/types.js';
import { PaintedRows } from '../core/components/painted-rows.js';
import { MOUSE_OFF, MOUSE_ON, PASTE_OFF, PASTE_ON } from '../core/terminal/modes.js';
import { EmbeddedSurface } from './embedded-surface.js';

/** Ink's own `useInput` loses F-keys, the mouse and pastes, so the raw bytes go to hexink's decoder. */
function useRawInput(surface: EmbeddedSurface | undefined, isActive: boolean, wantsMouse: boolean): void {
  const { stdin, setRawMode, isRawModeSupported } = useStdin();
  useEffect(() => {
    if (!surface || !isActive || !isRawModeSupported) return undefined;
    // A host may write keys from inside an effect, where React cannot render a text field between them.
    const feed = (data: string | Buffer): void =>
      queueMicrotask(() => surface.decoder.feed(Buffer.from(data)));
    setRawMode(true);
    stdin.on('data', feed);
    surface.send(PASTE_ON + (wantsMouse ? MOUSE_ON : ''));
    return () => {
      surface.send(PASTE_OFF + (wantsMouse ? MOUSE_OFF : ''));
      stdin.off('data', feed);
      setRawMode(false);
    };
  }, [surface, isActive, wantsMouse, stdin]);
}

type Props = HexEditorOptions & { readonly ref?: Ref<HexEditorHandle> };

let sessionCount = 0;
const keyOf = memoize<LiveSession, number>(() => ++sessionCount);

/** Another session starts the component afresh, so that no effect meets the surface of the one before. */
export function EmbeddedEditor(props: Props): ReactElement {
  return <SessionEditor key={props.source instanceof LiveSession ? keyOf(props.source) : 'own'} {...props} />;
}

function SessionEditor(props: Props): ReactElement {
  const { source, keymap, theme, bookmarks, commands } = props;
  const { stdout } = useStdout();
  const latest = useRef(props);
  latest.current = props;
  const [surface, setSurface] = useState<EmbeddedSurface>();
  const [shown, setShown] = useState<Pick<Props, 'source'>>();
  const [failure, setFailure] = useState<string>();
  const [, rerender] = useReducer((count: number) => count + 1, 0);

  const fail = (error: unknown, isOfSource: boolean = true): void => {
    if (surface && (surface.isOpen || !isOfSource)) surface.ui.notify(describeError(error), 'error');
    else setFailure(describeError(error));
    latest.current.onError?.(error as Error);
  };
  /** An effect that waits for the surface, and whose failure is reported. */
  const useSurface = (effect: (ready: EmbeddedSurface) => (() => void) | void, inputs: unknown[]): void =>
    useEffect(() => {
      try {
        return surface && effect(surface);
      } catch (error) {
        return fail(error, false);
      }
    }, [surface, ...inputs]);

  useEffect(() => {
    let made: EmbeddedSurface;
    try {
      made = new EmbeddedSurface(
        () => latest.current,
        (sequence) => void (stdout.isTTY && stdout.write(sequence)),
      );
    } catch (error) {
      return fail(error);
    }
    made.changed.subscribe(rerender);
    stdout.on('resize', rerender);
    setSurface(made);
    return () => {
      stdout.off('resize', rerender);
      made.dispose();
    };
  }, []);

  useSurface((ready) => void ready.show(source).then(() => setShown({ source }), fail), [source]);
  useSurface(({ session }) => void (shown && latest.current.onReady?.(session)), [shown !== undefined]);
  useSurface(
    ({ session }) => {
      // Going through the props each time lets a command be written inline without being added anew.
      const current = (name: string): HostCommand | undefined =>
        latest.current.commands?.find((command) => command.name === name);
      const removers = commands?.map(({ name, summary }) =>
        session.addCommand({
          name,
          summary,
          isAvailable: () => current(name)?.isAvailable?.(session) ?? true,
          run: (_, words) => current(name)?.run(session, words),
        }),
      );
      return () => removers?.forEach((remove) => remove());
    },
    [JSON.stringify(commands)],
  );
  useSurface((ready) => ready.useKeymap(keymap), [JSON.stringify(keymap)]);
  useSurface((ready) => ready.useTheme(theme), [JSON.stringify(theme)]);
  useSurface(
    (ready) => (bookmarks && shown?.source === source ? ready.useBookmarks(bookmarks) : undefined),
    [shown, toJson(bookmarks?.map((bookmark) => ({ ...bookmark, value: undefined })) ?? [])],
  );
  useRawInput(surface, props.isActive ?? true, props.origin !== undefined);
  useImperativeHandle(props.ref, () => ({
    session: shown ? surface?.session : undefined,
    offsetAt: (x, y) => surface?.offsetAt({ x, y }),
    isVisible: (offset) => surface?.isVisible(offset) ?? false,
  }));

  if (!surface?.isOpen || !shown) return <Text>{escapeControls(failure ?? '')}</Text>;
  // Output as tall as the terminal would make Ink clear the scrollback.
  const { width = stdout.columns || 80, height = (stdout.rows || 25) - 1 } = props;
  return <PaintedRows {...surface.paint({ width: Math.max(1, width), height: Math.max(1, height) })} />;
}
