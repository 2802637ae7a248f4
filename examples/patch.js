// Usage: node patch.js FILE OLD NEW
// Replaces a text by another of the same length everywhere in a file, and saves it.
import { HexinkError, open } from 'hexink';

const [path, before, after] = process.argv.slice(2);
const hex = (text) => Buffer.from(text).toString('hex');

const session = await open(path);
try {
  for (const { data } of await session.run(`find-all ${hex(before)}`)) console.log(`found at ${data.offset}`);
  await session.run(`replace-all ${hex(before)} ${hex(after)} --overwrite`);
  await session.run('save');
} catch (error) {
  if (!(error instanceof HexinkError)) throw error;
  console.error(error.message);
  process.exitCode = error.status;
} finally {
  await session.close();
}
