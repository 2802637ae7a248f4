// `.ci/run check_executable` builds the real one, and runs test/e2e on it.
import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { makeExecutable } from '../../scripts/executable/make-executable.js';
import { FUSE, readNode } from '../../scripts/executable/node-binary.js';
import { hex, scratchFile, scratchFolder, testNeeding } from '../support/scratch.js';

const [ARM, ARM64] = ['arm-linux-gnueabihf-gcc', 'aarch64-linux-gnu-gcc'];
const marks = (version = 'v20.18.0', fuse = `${FUSE}:0`) => `node-${version}-headers.tar.gz ${fuse}`;

/** A small program that holds `text`, as Node holds its marks. */
function compiled(compiler: string, text: string, flags = '', cwd = scratchFolder()) {
  writeFileSync(join(cwd, 'node.c'), `const char marks[] = "${text}"; int main(void) { return 0; }`);
  execFileSync('sh', ['-c', `${compiler} node.c -o node ${flags}`], { cwd });
  return join(cwd, 'node');
}

test('the command refuses in one line, and takes a path from where npm was run', () => {
  const folder = dirname(scratchFile('#!/bin/sh', 'node'));
  const args = ['run', '--silent', '--prefix', process.cwd(), 'build:executable', '--', '--node', 'node'];
  expect(spawnSync('npm', args, { cwd: folder, encoding: 'utf8' })).toMatchObject({
    status: 2,
    stdout: '',
    stderr: `build:executable: ${folder}/node is not a Node binary\n`,
  });
});

test.each([
  ['does not exist', () => join(scratchFolder(), 'node')],
  ['is not a Node binary', () => scratchFolder()],
  ['is not a Node binary', () => scratchFile('')],
  ['is not a Node binary', () => '/bin/ls'],
  ['is cut short', () => scratchFile(readFileSync('/bin/ls').subarray(0, 2000))],
  ['is for Windows', () => scratchFile('MZ\x90')],
  ['is for a big-endian processor', () => scratchFile(hex('7f454c46 0202'))],
  ['is a universal binary', () => scratchFile(hex('cafebabe 00000002'))],
])('a file that %s is refused', (reason, make) => {
  expect(() => readNode(make())).toThrow(reason);
});

testNeeding(ARM64)('a Node that is too old, is taken, or can hold nothing is refused', () => {
  const reading = (text: string) => () => readNode(compiled(ARM64, text));
  expect(reading(marks('v20.9.0'))).toThrow('is Node v20.9.0, and it takes v20.12.0 or later');
  expect(reading(marks('v20.12.0', `${FUSE}:1`))).toThrow('already holds an application');
  expect(reading(marks('v22.1.0', ''))).toThrow('was built without single executable applications');
});

testNeeding(ARM, ARM64)('a Node that links to libraries of its own is refused, with their names', () => {
  for (const [compiler, library, text] of [
    [ARM64, 'libnode.so.115', ''],
    [ARM, 'libuv.so.1', marks()],
  ] as const) {
    const folder = dirname(compiled(compiler, '', `-shared -Wl,-soname,${library} && mv node own.so`));
    const node = compiled(compiler, text, '-Wl,--no-as-needed own.so -lm', folder);
    expect(() => readNode(node)).toThrow(`links to shared libraries of its own (${library})`);
  }
});

testNeeding('clang', 'lld')("the libraries of a Node for macOS are told from the system's", () => {
  const clang = 'clang --target=arm64-apple-macos11 -fuse-ld=lld -nostdlib';
  const linkedTo = (name: string) => {
    const folder = dirname(compiled(clang, '', `-shared -install_name ${name} && mv node own.dylib`));
    return () => readNode(compiled(clang, marks(), 'own.dylib', folder));
  };
  expect(linkedTo('/opt/libuv.1.dylib')).toThrow('of its own (/opt/libuv.1.dylib)');
  expect(linkedTo('/usr/lib/libSystem.B.dylib')).toThrow('is for macOS, and only there can it be signed');
});

testNeeding(ARM, ARM64)('another processor gets lengths of its own size, and no code cache', async () => {
  for (const [compiler, arch, length] of [
    [ARM, 'arm', '08000000'],
    [ARM64, 'arm64', '0800000000000000'],
  ] as const) {
    const [node, output] = [readNode(compiled(compiler, marks())), join(scratchFolder(), 'hexink')];
    expect(node).toMatchObject({ platform: 'linux', arch, version: 'v20.18.0' });
    expect(await makeExecutable(node, output)).toBe(false);
    const built = readFileSync(output);
    const holds = (bytes: Buffer | string) => built.includes(bytes);
    expect(holds(Buffer.concat([hex(`20da4301 09000000 ${length}`), Buffer.from('main.cjs')]))).toBe(true);
    expect(['# Node.js v20.18.0', 'capstone.part.cjs', 'editor.cache'].map(holds)).toEqual([
      true,
      true,
      false,
    ]);
    expect(() => readNode(output)).toThrow('already holds an application');
  }
});

testNeeding(ARM64)('a later release that cannot run here is refused, and nothing is changed', async () => {
  const output = scratchFile('earlier', 'hexink');
  await expect(makeExecutable(readNode(compiled(ARM64, marks('v99.0.0'))), output)).rejects.toThrow(
    'cannot run here, so the build must run under the same release, Node v99.0.0',
  );
  expect([readdirSync(dirname(output)), readFileSync(output, 'utf8')]).toEqual([['hexink'], 'earlier']);
});
