import { writeFileSync } from 'node:fs';
import { expect } from 'vitest';
import { captureScript, tsharkColumns } from '../../../support/captures.js';
import { editorOn } from '../../../support/editor.js';
import { labels, number, testFormat } from '../../../support/format-checks.js';
import { makeFileWith } from '../../../support/format-files.js';
import { cleanCuts } from '../../../support/format-damage.js';
import { testNeeding } from '../../../support/scratch.js';
import { reportOfFile } from '../../../support/templates.js';

const NEEDS = ['tshark', 'editcap', 'tcpdump', 'python:dpkt'];
const ETHERNET = captureScript('pcap(frames)');
const AS_PCAPNG = 'editcap -F pcapng file out; mv out file';

/** Paths beneath `layers`, by the names that tshark has for them. */
const FIELDS = {
  'eth.src': 'ethernet.source',
  'ip.src': 'ipv4.source',
  'ip.len': 'ipv4.total_length',
  'ip.ttl': 'ipv4.time_to_live',
  'ip.frag_offset': 'ipv4.fragmentation.fragment_offset',
  'ipv6.src': 'ipv6.source',
  'ipv6.dst': 'ipv6.destination',
  'ipv6.plen': 'ipv6.payload_length',
  'tcp.srcport': 'tcp.source_port',
  'tcp.seq_raw': 'tcp.sequence_number',
  'tcp.options.mss_val': 'tcp.options[0].value',
  'tcp.options.timestamp.tsecr': 'tcp.options[2].value.TSecr',
  'udp.dstport': 'udp.destination_port',
  'udp.length': 'udp.length',
  'icmp.seq': 'icmp.sequence_number',
  'icmpv6.type': 'icmpv6.type',
  'vlan.id': 'vlan_tags[1].control.vlan_id',
  'arp.dst.proto_ipv4': 'arp.target_protocol_address',
};
const CHECKSUMS = {
  'ip.checksum.status': 'ipv4.header_checksum',
  'tcp.checksum.status': 'tcp.checksum',
  'icmp.checksum.status': 'icmp.checksum',
  'icmpv6.checksum.status': 'icmpv6.checksum',
};

const layersOf = (all) => Object.keys(all).filter((path) => path.endsWith('.layers'));
const withKey = (all, key: string) => Object.keys(all).filter((path) => all[path][key]);

function compareLayers({ all }, shell) {
  const theirs = tsharkColumns(shell, [...Object.keys(FIELDS), ...Object.keys(CHECKSUMS)]);
  const ours = (path: string) => layersOf(all).map((layers) => all[`${layers}.${path}`]);
  for (const [name, path] of Object.entries(FIELDS))
    expect([name, ours(path).map((field) => String(field?.value ?? ''))]).toEqual([name, theirs[name]]);
  for (const [name, path] of Object.entries(CHECKSUMS))
    expect(ours(path).map((field) => field?.checksum === 'ok')).toEqual(theirs[name].map((is) => is === '1'));
  expect(withKey(all, 'warning')).toEqual([]);
}

testFormat('pcap layers', NEEDS, ETHERNET, (parsed, shell) => {
  compareLayers(parsed, shell);
  const right = shell('tcpdump -n -vv -r - < file').match(/udp sum ok/g);
  const sums = withKey(parsed.all, 'checksum').filter((path) => path.includes('.udp.'));
  expect(sums.map((path) => parsed.all[path].checksum)).toEqual(right.map(() => 'ok'));
  expect(labels(parsed.all.packets)).toEqual(
    expect.arrayContaining([
      'TCP 192.0.2.1:40000 > 198.51.100.20:8001 PSH ACK',
      'UDP [2001:db8::1]:40001 > [fe80::2:0:0:a]:9001',
      'ICMP 192.0.2.1 > 198.51.100.20 echo request',
      'IPv4 192.0.2.1 > 198.51.100.20 fragment at 16',
      'ARP request 192.0.2.1 > 198.51.100.20',
    ]),
  );
});

const COOKED = "h('0004 0001 0006 02000000000a0000') + ether_type(p) + p";
const COOKED_2 = "ether_type(p) + h('0000 00000002 0001 04 06 02000000000a0000') + p";
const LOOPBACK = "h('1e000000' if p[0] >> 4 == 6 else '02000000') + p";

/** Packs blocks in the byte order `o`. */
const BLOCKS = String.raw`
pad = lambda b: b + bytes(-len(b) % 4)
pack = lambda form, *values: struct.pack(o + form, *values)
option = lambda code, value: pack('HH', code, len(value)) + pad(value)
def block(kind, body, *options):
  body = pad(body) + b''.join(option(*each) for each in options) + (bytes(4) if options else b'')
  return pack('II', kind, len(body) + 12) + body + pack('I', len(body) + 12)
section = lambda *options: block(0x0a0d0d0a, pack('IHHq', 0x1a2b3c4d, 1, 0, -1), *options)
interface = lambda link, *options: block(1, pack('HHI', link, 0, 0), *options)
packet = lambda on, data, *options: block(6, pack('5I', on, 1, 2, len(data), len(data)) + data, *options)
def save(*blocks):
  with open('file', 'ab') as f: f.write(b''.join(blocks))
o = '<'
`;

const TWO_SECTIONS = captureScript(String.raw`${BLOCKS}
for o in '<>':
  ethernet_id, raw_id = (0, 1) if o == '<' else (1, 0)
  links = [interface(1, (2, b'eth7'), (4, a4 + h('ffffff00')), (5, a6 + b'@'), (6, h('02000000000a')),
    (8, pack('Q', 10**9)), (9, b'\x09'), (11, b'\0tcp'), (14, pack('q', 5))), interface(101)]
  save(section((2, b'bench'), (4, b'script')), links[ethernet_id], packet(0, [frames[0], packets[0]][ethernet_id]),
    block(3, pack('I', len([frames[2], packets[2]][ethernet_id])) + [frames[2], packets[2]][ethernet_id]),
    links[raw_id], packet(raw_id, packets[3], (1, b'a note'), (2, pack('I', 2)), (4, pack('Q', 3))),
    block(2, pack('HH4I', ethernet_id, 0, 1, 2, len(frames[1]), len(frames[1])) + frames[1]),
    block(4, option(1, a4 + b'one.example\0') + option(2, a6 + b'two.example\0') + bytes(4), (2, b'dns.example')),
    block(10, pack('II', 0x544c534b, 7) + b'# none\n'), block(0x80000001, b'local'),
    block(5, pack('3I', 1, 1, 2), (4, pack('Q', 40)), (2989, pack('I', 32473) + b'own')))`);

testFormat('pcapng editcap', NEEDS, `${ETHERNET}${AS_PCAPNG}`, compareLayers);

testFormat('pcapng sections', NEEDS, TWO_SECTIONS, (parsed, shell) => {
  compareLayers(parsed, shell);
  const { all, values } = parsed;
  const text = shell('capinfos -M file');
  expect(layersOf(all)).toHaveLength(number(text, 'Number of packets:'));
  for (const [section, ethernet] of [
    ['sections[0]', 1],
    ['sections[1]', 4],
  ]) {
    const value = (block, path: string) => values[`${section}.blocks[${block}].body.${path}`];
    expect(text).toContain(`Name = ${value(ethernet, 'options[0].value')}`);
    expect(value(ethernet, 'options[4].value')).toBe(number(text, 'Speed ='));
    expect(value(ethernet, 'options[2].value.address')).toBe('2001:db8::1');
    expect(value(5, 'options[0].value')).toBe('a note');
    expect(value(5, 'options[1].value.flags.direction')).toBe(2);
    expect(value(7, 'records[1].value.names[0]')).toBe('two.example');
    expect(value(8, 'secrets_data')).toBe('# none\n');
    expect(value(10, 'options[0].value')).toBe(40);
  }
});

testFormat(
  'pcapng links',
  NEEDS,
  captureScript(`${BLOCKS}
save(section())
kinds = [(113, lambda p: ${COOKED}), (276, lambda p: ${COOKED_2}), (0, lambda p: ${LOOPBACK}), (101, bytes),
  (108, lambda p: h('00000018' if p[0] >> 4 == 6 else '00000002') + p)]
for i in range(40):
  link, wrap = kinds[i % 5]
  save(interface(link), packet(i, wrap(packets[i % 6])), packet(i % 5, wrap(packets[3])))`),
  compareLayers,
);

const testCaptures = testNeeding(...NEEDS);

testCaptures('pcap: the variants that tcpdump reads have the same layers', async () => {
  const summaries = async (script: string) => {
    const { bytes, shell } = makeFileWith(script);
    shell('tcpdump -n -r - < file');
    const { error, all } = await reportOfFile(bytes);
    expect(error).toBeUndefined();
    return labels(all.packets).slice(0, 6);
  };
  const expected = await summaries(ETHERNET);
  for (const script of [
    captureScript("pcap(frames, order='>', magic=0xa1b23c4d)"),
    captureScript('pcap([f + bytes(4) for f in frames], link=0x24000001)'),
    captureScript(`pcap([${COOKED_2} for p in packets], link=276)`),
    `${ETHERNET}editcap -F modpcap file out; mv out file`,
    captureScript(`pcap([], minor=2)
with open('file', 'ab') as f:
  for r in frames: f.write(struct.pack('<IIII', 0, 0, len(r) + 9, len(r)) + r)`),
  ])
    expect(await summaries(script)).toEqual(expected);
});

testCaptures('pcap: packets that were cut or offloaded are no fault, and are left alone', async () => {
  const { bytes: original } = makeFileWith(
    captureScript(`pcap([f[:n] for f in (frames[6], frames[10], frames[17]) for n in range(len(f))]
  + [frames[0][:50] + b'??' + frames[0][52:], frames[0][:16] + bytes(2) + frames[0][18:]])`),
  );
  const { error, all } = await reportOfFile(original);
  expect(error).toBeUndefined();
  const sums = withKey(all, 'checksum').filter((path) => path.includes('.tcp.'));
  expect(sums.map((path) => all[path].checksum)).toEqual(['wrong']);
  expect(labels(all.packets).at(-1)).toMatch(/^TCP /);
  const { run, bytes } = await editorOn(original);
  await run('fix-checksums');
  expect(await bytes()).toEqual(original);
});

for (const [name, script, packet] of [
  ['pcap', ETHERNET, (index: number) => `packets[${index}]`],
  ['pcapng', ETHERNET + AS_PCAPNG, (index: number) => `sections[0].blocks[${index + 2}].body`],
] as const) {
  testCaptures(`${name}: tshark finds the checksums right after edits and fix-checksums`, async () => {
    const { path, bytes: original, shell } = makeFileWith(script);
    const names = [...Object.keys(CHECKSUMS), 'udp.checksum.status'];
    const before = tsharkColumns(shell, names);
    const { run, bytes } = await editorOn(original);
    const edits = [
      [0, 'ipv4.source 10.9.8.7'],
      [1, 'udp.destination_port 9002'],
      [2, 'icmp.sequence_number 99'],
      [3, 'ipv6.destination ::1'],
      [5, 'ipv6.source 2001:db8::5'],
      [7, 'ipv4.destination 10.0.0.1'],
      [8, 'ipv4.options[1].route[0] 10.0.0.2'],
      [10, 'extension_headers[0].route[0] 2001:db8::6'],
    ] as const;
    for (const [index, edit] of edits) await run(`field-set ${packet(index)}.layers.${edit}`);
    await run('fix-checksums');
    writeFileSync(path, await bytes());
    const { 'ip.src': sources, ...after } = tsharkColumns(shell, ['ip.src', ...names]);
    expect([sources[0], after]).toEqual(['10.9.8.7', before]);
  });
}

testCaptures('pcapng: only a cut between blocks leaves a sound file', async () => {
  const { bytes } = makeFileWith(
    captureScript(`${BLOCKS}save(section(), interface(101), packet(0, packets[1], (1, b'n')))`),
  );
  expect(await cleanCuts('pcapng', bytes)).toEqual([28, 48]);
});

testCaptures('pcapng: what capinfos calls damaged is flagged', async () => {
  for (const [blocks, cause] of [
    ["interface(1)[:-4] + pack('I', 24)", 'differs from the length'],
    ['interface(1), packet(1, frames[0])', 'no interface'],
    ['packet(0, frames[0]), interface(1)', 'no interface'],
    ['interface(1), section(), packet(0, frames[0])', 'no interface'],
    ["interface(1), block(6, pack('5I', 0, 0, 0, 99, 99))", 'it needs 99 bytes'],
    ["block(1, pack('HHIHH', 1, 0, 0, 2, 99))", 'passes the end'],
    ['interface(1), bytes(12)', 'negative'],
    ["interface(1), packet(0, frames[0], (2, b'ab'))", 'does not suit the option'],
  ]) {
    const { bytes, shell } = makeFileWith(captureScript(`${BLOCKS}save(section(), ${blocks})`));
    expect(() => shell('capinfos -c file')).toThrow();
    expect((await reportOfFile(bytes)).error).toContain(cause);
  }
});
