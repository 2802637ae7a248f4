#!/usr/bin/env node
// Runs the program from V8's code cache, which spares parsing it. V8 takes a foreign or damaged cache on
// trust and then crashes, so it is checked here. Whatever goes wrong with a cache costs only time.
//
// A cache file holds a header, the program's text, and V8's data twice: comparing copies takes a quarter of
// the time that loading and running any of Node's checksums does.
/* global setTimeout */
const fs = require('node:fs');
const { dirname, isAbsolute } = require('node:path');
const { Script } = require('node:vm');

const FORMAT = 1;
const HEADER_SIZE = 4096;
const LARGEST_CACHE = 64 << 20;
const MAX_CACHES = 9;
/** By then a run has started, and V8 has not yet dropped the code that only starting needs. */
const STARTED_MS = 2000;
const SCRIPTED = ['parse', 'dump', 'strings', 'diff', 'hash', 'disasm', '-b', '--batch', '-e'];

const args = process.argv.slice(2);
const given = (words) => words.find((word) => args.includes(word));

function choose() {
  if (args[0] === 'find' && !given(['-h', '--help'])) return ['find.js', 'find'];
  if (args[0] === 'parse' || args[0] === 'scan' || given(['-t', '--template']))
    return ['program.js', 'template'];
  // Each cache serves any run, so a wrong guess costs only a little time.
  return ['program.js', given(SCRIPTED) ? 'script' : 'editor'];
}

const [program, kind] = choose();
const filename = `${module.path}/${program}`;
const source = fs.readFileSync(filename);
const text = source.toString('latin1');
const user = process.geteuid?.();

function attempt(work) {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** FNV-1a, for names only. */
function shortName(words) {
  let hash = 0x811c9dc5;
  for (let index = 0; index < words.length; index++)
    hash = Math.imul(hash ^ words.charCodeAt(index), 0x1000193);
  return (hash >>> 0).toString(16);
}

/** The very Node that runs, with its flags. Preloading a module changes nothing in V8. */
function identify() {
  const { version, versions, arch, platform, execPath, execArgv, env } = process;
  const { size, mtimeMs } = fs.statSync(execPath);
  const flags = [...execArgv, env.NODE_OPTIONS].join(' ').match(/--(?!require|import)\S+/g);
  return [FORMAT, version, versions.v8, arch, platform, shortName(execPath), size, mtimeMs, flags].join(' ');
}

const identity = attempt(identify);

function ownCachePath() {
  const { XDG_CACHE_HOME = '', HOME = '' } = process.env;
  const base = isAbsolute(XDG_CACHE_HOME) ? XDG_CACHE_HOME : isAbsolute(HOME) && `${HOME}/.cache`;
  return base && `${base}/hexink/${kind}-${shortName(identity + module.path)}.cache`;
}

function readAt(file, position, buffer) {
  return buffer.subarray(0, fs.readSync(file, buffer, 0, buffer.length, position));
}

/** Reads through one small buffer, since fresh memory costs more than the reading. */
function holds(file, position, bytes) {
  const buffer = Buffer.allocUnsafeSlow(1 << 17);
  for (let done = 0; done < bytes.length; done += buffer.length) {
    const wanted = bytes.subarray(done, done + buffer.length);
    if (!wanted.equals(readAt(file, position + done, buffer.subarray(0, wanted.length)))) return false;
  }
  return true;
}

/** The program and the runs that went into the cache, if it is whole and was made by this Node of this text. */
function load(path, isTrusted) {
  const file = fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK | fs.constants.O_NOCTTY);
  try {
    const stats = fs.fstatSync(file);
    if (!stats.isFile() || stats.size > LARGEST_CACHE || !isTrusted(stats)) return undefined;
    const header = JSON.parse(readAt(file, 0, Buffer.allocUnsafeSlow(HEADER_SIZE)).toString());
    if (header.identity !== identity || !holds(file, HEADER_SIZE, source)) return undefined;
    const start = HEADER_SIZE + source.length;
    const cachedData = readAt(file, start, Buffer.allocUnsafeSlow(header.length));
    const end = start + cachedData.length;
    if (stats.size !== end + header.length || !holds(file, end, cachedData)) return undefined;
    const script = new Script(text, { filename, cachedData });
    return script.cachedDataRejected ? undefined : { script, runs: [...header.runs] };
  } finally {
    fs.closeSync(file);
  }
}

function store(path, script, runs, mode) {
  const temporary = `${path}.${process.pid}`;
  const file = fs.openSync(temporary, 'wx', mode);
  try {
    const data = script.createCachedData();
    const header = Buffer.alloc(HEADER_SIZE, ' ');
    header.write(JSON.stringify({ identity, length: data.length, runs }));
    fs.writeFileSync(file, Buffer.concat([header, source, data, data]));
    fs.renameSync(temporary, path);
  } finally {
    fs.closeSync(file);
    fs.rmSync(temporary, { force: true });
  }
}

/** Whether the folder, and each one above it, belongs to this user or to the system. */
function isOurs(folder) {
  const { uid } = fs.statSync(folder);
  return (uid === user || uid === 0) && (folder === dirname(folder) || isOurs(dirname(folder)));
}

function makeFolder(folder) {
  const isMissing = !fs.existsSync(folder);
  const nearest = isMissing ? dirname(folder) : folder;
  if (!isOurs(nearest) || !isOurs(fs.realpathSync(nearest))) throw new Error("another user's folder");
  if (isMissing) fs.mkdirSync(folder, 0o700);
}

/** Keeps the newest few, counting what a killed run left half-written. */
function prune(folder, room) {
  const caches = fs
    .readdirSync(folder)
    .filter((name) => /^[a-z]+-[\da-f]+\.cache(\.\d+)?$/.test(name))
    .map((name) => ({ path: `${folder}/${name}`, time: fs.lstatSync(`${folder}/${name}`).mtimeMs }))
    .sort((a, b) => b.time - a.time);
  for (const { path } of caches.slice(room)) attempt(() => fs.unlinkSync(path));
}

/**
 * A cache holds only the functions that have run. So the first run of each sort adds its own, and a cache made
 * by `--version` or a failed run does not stay incomplete.
 */
function learn(path, { script, runs }) {
  const add = (ending) => {
    // Only the editor listens for this signal, once it has the screen.
    const hasScreen = process.listenerCount('SIGCONT') > 0;
    const run = [given(['--version', '--help', '-h', ...SCRIPTED]), hasScreen, ending].join(' ');
    if (runs.includes(run)) return;
    const folder = dirname(path);
    for (const each of [dirname(folder), folder]) makeFolder(each);
    attempt(() => prune(folder, fs.existsSync(path) ? MAX_CACHES : MAX_CACHES - 1));
    store(path, script, [...runs, run], 0o600);
  };
  const atExit = (status) => attempt(() => add(Math.min(status, 2)));
  process.on('exit', atExit);
  setTimeout(() => {
    process.off('exit', atExit);
    attempt(() => add('running'));
  }, STARTED_MS).unref();
}

const compile = () => ({ script: new Script(text, { filename }), runs: [] });

function prepare() {
  const shipped = `${module.path}/${kind}.cache`;
  if (process.env.HEXINK_WRITE_CODE_CACHE) {
    // Each run of the build adds its functions to those of the last.
    const { script } = attempt(() => load(shipped, () => true)) ?? compile();
    process.on('exit', () => store(shipped, script, [], 0o644));
    return script;
  }
  // What lies beside the program is as trustworthy as the program.
  const built = identity && attempt(() => load(shipped, () => true));
  if (built) return built.script;
  const path = identity && ownCachePath();
  if (!path) return compile().script;
  const isPrivate = ({ uid, mode }) => uid === user && (mode & 0o022) === 0;
  const own = attempt(() => load(path, isPrivate)) ?? compile();
  learn(path, own);
  return own.script;
}

prepare().runInThisContext()(require);
