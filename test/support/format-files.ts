// A small file of each shipped format, made by that format's real tools.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PYTHON, scratchFolder } from './scratch.js';

const picture = (save: string) =>
  `${PYTHON} -c "from PIL import Image, PngImagePlugin
a = Image.effect_mandelbrot((37, 21), (-2, -1, 1, 1), 50).convert('RGB')
${save}"`;

const MEMBERS = 'seq 2000 > numbers.txt; echo hello > hello.txt; mkdir folder';
const X86 = String.raw`printf '.text\n.globl _start\n_start: ret\n.data\n.long 7\n' > a.s`;
const object = (triple: string) =>
  String.raw`printf '.text\n.globl main\nmain: nop\n.data\n.long 7\n' | llvm-mc -triple=${triple} -filetype=obj -o file`;
const portable = (bits: number, emulation: string) =>
  `${X86}; as --${bits} a.s -o a.o; objcopy -O pe-${bits === 32 ? 'i386' : 'x86-64'} a.o a.obj; ld -m ${emulation} -e _start a.obj -o file`;
const disk = (script: string) => String.raw`truncate -s 256K file; printf '${script}' | sfdisk -q file`;

/** Each script leaves `file` in its folder. A name starts with that of its template. */
export const RECIPES = {
  png: [
    ['pngcheck', 'python:PIL'],
    picture("i = PngImagePlugin.PngInfo(); i.add_text('Title', 'A set'); a.save('file', 'PNG', pnginfo=i)"),
  ],
  jpeg: [['ffprobe', 'python:PIL'], picture("a.save('file', 'JPEG', progressive=True, dpi=(72, 96))")],
  gif: [
    ['ffprobe', 'python:PIL'],
    picture("a.save('file', 'GIF', save_all=True, append_images=[a.rotate(180)], duration=70, loop=0)"),
  ],
  bmp: [['ffprobe', 'python:PIL'], picture("a.convert('P').save('file', 'BMP')")],
  wav: [['ffmpeg'], 'ffmpeg -v error -f lavfi -i sine=d=0.01:r=8000 -ac 2 -metadata title=Tone -f wav file'],
  mp4: [
    ['ffmpeg'],
    'ffmpeg -v error -f lavfi -i testsrc=d=0.2:s=32x24 -f lavfi -i sine=d=0.2:r=8000 -c:v mpeg4 -f mp4 file',
  ],
  zip: [['zip'], `${MEMBERS}; zip -q a.zip numbers.txt hello.txt folder; mv a.zip file`],
  'zip streamed': [['zip'], `${MEMBERS}; zip -q -n hello.txt - numbers.txt hello.txt | cat > file`],
  'zip 64': [['zip'], `${MEMBERS}; zip -q -fz a.zip numbers.txt hello.txt; mv a.zip file`],
  gzip: [['gzip'], `${MEMBERS}; gzip -c numbers.txt > file; gzip -c hello.txt >> file`],
  tar: [['tar'], `${MEMBERS}; ln -s hello.txt link; tar -b 1 -cf file hello.txt folder link numbers.txt`],
  'tar v7': [['tar'], `${MEMBERS}; tar -b 1 --format=v7 -cf file hello.txt numbers.txt`],
  elf: [['as', 'ld'], `${X86}; as --64 a.s -o a.o; ld -n a.o -o file`],
  'elf 32': [['as', 'ld'], `${X86}; as --32 a.s -o a.o; ld -n -m elf_i386 a.o -o file`],
  'elf 32 big': [['llvm-mc'], object('powerpc-linux-gnu')],
  'elf 64 big': [['llvm-mc'], object('powerpc64-linux-gnu')],
  pe: [['as', 'ld', 'llvm-readobj'], portable(64, 'i386pep')],
  'pe 32': [['as', 'ld', 'llvm-readobj'], portable(32, 'i386pe')],
  macho: [['llvm-mc'], object('arm64-apple-macos11')],
  'macho 32': [['llvm-mc'], object('i386-apple-darwin')],
  'macho universal': [
    ['llvm-mc'],
    `${object('x86_64-apple-macos11')}; mv file x86; ${object('arm64-apple-macos11')}
    "$(dirname "$(realpath "$(command -v llvm-mc)")")/llvm-lipo" -create x86 file -output both; mv both file`,
  ],
  wasm: [
    ['wat2wasm'],
    `echo '(module (import "env" "log" (func (param i32))) (memory 1 300) (data (i32.const 0) "hi")
      (func (export "add") (param i32 i64) (result i32) local.get 0))' | wat2wasm - -o file`,
  ],
  java: [
    ['javac'],
    `echo 'public class A implements Runnable { long big = 12345678901L; double d = 2.5; public void run() {} }' > A.java
    javac -J-XX:TieredStopAtLevel=1 A.java; cp A.class file`,
  ],
  mbr: [['sfdisk'], disk(String.raw`label: dos\n8,40,83,*\n64,400,5\n70,20,82\n100,30,b\n`)],
  gpt: [
    ['sfdisk'],
    disk(String.raw`label: gpt\nstart=40,size=64,type=U,name=boot\nstart=128,size=200,name=système\n`),
  ],
  fat: [['mkfs.fat'], 'mkfs.fat -C -n HEXINK -i 1234abcd file 128'],
  'fat 32': [['mkfs.fat'], 'mkfs.fat -C -F 32 -s 1 -n HEXINK -i 1234abcd file 512'],
  ext4: [['mke2fs'], 'mke2fs -q -t ext4 -O metadata_csum,^has_journal -b 1024 -L hexink file 256'],
  sqlite: [
    ['sqlite3'],
    `sqlite3 file "pragma page_size=512; pragma user_version=7; create table t(a);
      with recursive n(i) as (select 1 union all select i + 1 from n where i < 200) insert into t select i from n"`,
  ],
  pcap: [
    ['tcpdump', 'python:dpkt'],
    `${PYTHON} -c "import dpkt
with open('file', 'wb') as f:
  w = dpkt.pcap.Writer(f)
  for i in range(5): w.writepkt(bytes(dpkt.ethernet.Ethernet(type=0x88b5, data=b'x' * (50 + i))), 1700000000 + i + 0.25)"`,
  ],
} satisfies Record<string, [needs: string[], script: string]>;

export const makeFile = (name: string) => makeFileWith(RECIPES[name][1]);

/** Makes the file. `shell` runs a script in its folder and gives the output. */
export function makeFileWith(recipe: string) {
  const folder = scratchFolder();
  const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin:/sbin`, LC_ALL: 'C.UTF-8', TZ: 'UTC' };
  const shell = (script: string) =>
    execFileSync('bash', ['-ec', script], { cwd: folder, env, encoding: 'utf8', stdio: 'pipe' });
  shell(recipe);
  const path = join(folder, 'file');
  return { path, bytes: readFileSync(path), shell };
}
