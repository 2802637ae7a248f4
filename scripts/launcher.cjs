// Runs the program from V8's code cache, which spares parsing it. V8 takes a foreign or damaged cache on
// trust and then crashes, so it is checked here. Whatever goes wrong with a cache costs only time.
//
// A cache file holds a header, the program's fingerprint, and V8's data twice: comparing copies takes a quarter
// of the time that loading and running any of Node's checksums does.
/* global setTimeout */
const fs = require('node:fs');
const { dirname, isAbsolute } = require('node:path');
const { compileFunction, Script } = require('node:vm');

const FORMAT = 1;
const HEADER_SIZE = 4096;
const LARGEST_CACHE = 64 << 20;
const MAX_CACHES = 9;
/** By then a run has started, and V8 has not yet dropped the code that only starting needs. */
const STARTED_MS = 2000;
const SCRIPTED = ['parse', 'dump', 'strings', 'diff', 'hash', 'disasm', '-b', '--batch', '-e'];

const args = process.argv.slice(2);
const given = (words) => words.find((word) => args.includes(word));

function chooseKind() {
  if (args[0] === 'find' && !given(['-h', '--help'])) return 'find';
  if (args[0] === 'parse' || args[0] === 'scan' || given(['-t', '--template'])) return 'template';
  // Each cache serves any run, so a wrong guess costs only a little time.
  return given(SCRIPTED) ? 'script' : 'editor';
}

const kind = chooseKind();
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

/** Preloading a module changes nothing in V8. */
const flags = [...process.execArgv, process.env.NODE_OPTIONS].join(' ').match(/--(?!require|import)\S+/g);

/** Without /proc, Node knows only the name that it was started by. */
function nodePath() {
  const { execPath, env } = process;
  if (isAbsolute(execPath)) return execPath;
  const folders = execPath.includes('/') ? ['.'] : env.PATH.split(':');
  return fs.realpathSync(folders.map((folder) => `${folder}/${execPath}`).find(fs.existsSync));
}

/** The very Node that runs, with its flags. */
function identify() {
  const { version, versions, arch, platform } = process;
  const execPath = nodePath();
  const { size, mtimeMs } = fs.statSync(execPath);
  return [FORMAT, version, versions.v8, arch, platform, shortName(execPath), size, mtimeMs, flags].join(' ');
}

let identity;

function ownCachePath(place) {
  const { XDG_CACHE_HOME = '', HOME = '' } = process.env;
  const base = isAbsolute(XDG_CACHE_HOME) ? XDG_CACHE_HOME : isAbsolute(HOME) && `${HOME}/.cache`;
  return base && `${base}/hexink/${kind}-${shortName(identity + place)}.cache`;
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

function compile({ text, filename }, cachedData) {
  const script = new Script(text, { filename, cachedData });
  return script.cachedDataRejected ? undefined : script;
}

/** The script and the runs that went into the cache, if it is whole and was made by this Node of this program. */
function load(program, path, isTrusted) {
  const file = fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK | fs.constants.O_NOCTTY);
  try {
    const stats = fs.fstatSync(file);
    if (!stats.isFile() || stats.size > LARGEST_CACHE || !isTrusted(stats)) return undefined;
    const header = JSON.parse(readAt(file, 0, Buffer.allocUnsafeSlow(HEADER_SIZE)).toString());
    if (header.identity !== identity || !holds(file, HEADER_SIZE, program.fingerprint)) return undefined;
    const start = HEADER_SIZE + program.fingerprint.length;
    const cachedData = readAt(file, start, Buffer.allocUnsafeSlow(header.length));
    const end = start + cachedData.length;
    if (stats.size !== end + header.length || !holds(file, end, cachedData)) return undefined;
    const script = compile(program, cachedData);
    return script && { script, runs: [...header.runs] };
  } finally {
    fs.closeSync(file);
  }
}

function store({ fingerprint }, path, script, runs, mode) {
  const temporary = `${path}.${process.pid}`;
  const file = fs.openSync(temporary, 'wx', mode);
  try {
    const data = script.createCachedData();
    const header = Buffer.alloc(HEADER_SIZE, ' ');
    header.write(JSON.stringify({ identity, length: data.length, runs }));
    fs.writeFileSync(file, Buffer.concat([header, fingerprint, data, data]));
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
function learn(program, path, { script, runs }) {
  const add = (ending) => {
    // Only the editor listens for this signal, once it has the screen.
    const hasScreen = process.listenerCount('SIGCONT') > 0;
    const run = [given(['--version', '--help', '-h', ...SCRIPTED]), hasScreen, ending].join(' ');
    if (runs.includes(run)) return;
    const folder = dirname(path);
    for (const each of [dirname(folder), folder]) makeFolder(each);
    attempt(() => prune(folder, fs.existsSync(path) ? MAX_CACHES : MAX_CACHES - 1));
    store(program, path, script, [...runs, run], 0o600);
  };
  const atExit = (status) => attempt(() => add(Math.min(status, 2)));
  process.on('exit', atExit);
  setTimeout(() => {
    process.off('exit', atExit);
    attempt(() => add('running'));
  }, STARTED_MS).unref();
}

/** What lies beside the program is as trustworthy as the program. */
function fromBuildCache(program) {
  const { cacheFile } = program;
  if (!cacheFile) return undefined;
  const script = attempt(() => load(program, cacheFile, () => true))?.script;
  if (!process.env.HEXINK_WRITE_CODE_CACHE) return script;
  // Each run of the build adds its functions to those of the last.
  const growing = script ?? compile(program);
  process.on('exit', () => store(program, cacheFile, growing, [], 0o644));
  return growing;
}

function fromOwnCache(program) {
  const path = ownCachePath(program.filename);
  if (!path) return undefined;
  const isPrivate = ({ uid, mode }) => uid === user && (mode & 0o022) === 0;
  const own = attempt(() => load(program, path, isPrivate)) ?? { script: compile(program), runs: [] };
  learn(program, path, own);
  return own.script;
}

function prepare(program) {
  const embedded = program.cachedData && !flags && compile(program, program.cachedData);
  if (embedded) return embedded;
  identity = attempt(identify);
  return (identity && (fromBuildCache(program) ?? fromOwnCache(program))) ?? compile(program);
}

/** The `require` of a form whose parts are not files. */
function withParts(require, read) {
  const parts = new Map();
  return (name) => {
    if (!name.startsWith('./')) return require(name);
    if (!parts.has(name)) {
      const [filename, module] = [name.slice(2), {}];
      compileFunction(read(filename).toString(), ['require', 'module'], { filename })(require, module);
      parts.set(name, module);
    }
    return parts.get(name).exports;
  };
}

/**
 * Starts one of scripts/forms. `read` gives the bytes of a file of dist. `program` has the `text`, its `filename`
 * and a `fingerprint` that no other text has. It may have the build's `cacheFile` for this kind of run, or
 * `cachedData` that this very Node made.
 */
function launch(program, require, read) {
  prepare(program).runInThisContext()(require, read);
}

module.exports = { attempt, kind, launch, withParts };
