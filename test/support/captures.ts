// Packet captures that are packed by script. Nothing is taken from a network.
import { PYTHON } from './scratch.js';

/** `packets` are IP datagrams with right checksums, `frames` the same and more on Ethernet. */
const PRELUDE = String.raw`
import dpkt, socket, struct
from dpkt.icmp import ICMP
from dpkt.tcp import TCP
from dpkt.udp import UDP
a4, b4, c4 = (socket.inet_aton(a) for a in ('192.0.2.1', '198.51.100.20', '203.0.113.3'))
a6, b6, c6 = (socket.inet_pton(socket.AF_INET6, a) for a in ('2001:db8::1', 'fe80::2:0:0:a', '2001:db8:0:1::'))
h = bytes.fromhex
def summed(segment, at, protocol, source, target):
  s = bytes(segment)
  pseudo = source + target + struct.pack('>HH', protocol, len(s))
  return s[:at] + struct.pack('>H', dpkt.in_cksum(pseudo + s)) + s[at + 2:]
def tcp(source, target, options=b'', flags=0x18):
  segment = TCP(sport=40000, dport=8001, seq=7, ack=9, flags=flags, off=5 + len(options) // 4, opts=options, data=b'hello')
  return summed(segment, 16, 6, source, target)
def udp(source, target, data=b'datagram!'):
  return summed(UDP(sport=40001, dport=9001, ulen=8 + len(data), data=data), 6, 17, source, target)
def ip4(protocol, body, options=b'', fragment=0x4000):
  size = 20 + len(options)
  head = struct.pack('>BBHHHBBH', 0x40 + size // 4, 0, size + len(body), 77, fragment, 64, protocol, 0) + a4 + b4 + options
  return head[:10] + struct.pack('>H', dpkt.in_cksum(head)) + head[12:] + body
def ip6(protocol, body):
  return struct.pack('>IHBB', 0x60012345, len(body), protocol, 63) + a6 + b6 + body
packets = [
  ip4(6, tcp(a4, b4)),
  ip4(17, udp(a4, b4)),
  ip4(1, bytes(ICMP(type=8, data=ICMP.Echo(id=5, seq=6, data=b'ping')))),
  ip6(6, tcp(a6, b6)),
  ip6(17, udp(a6, b6)),
  ip6(58, summed(h('80000000 00050006') + b'ping', 2, 58, a6, b6)),
  ip4(6, tcp(a4, b4, h('020405b4 0402 080a0000000100000002 01 030307 050a0000000300000004 0000'), 2)),
  ip4(17, udp(a4, b4), h('94040000 01000000')),
  ip4(6, tcp(a4, c4), h('01 830704') + c4),
  ip6(0, h('3c00 05020000 0100  1100 010400000000') + udp(a6, b6)),
  ip6(43, h('0604 0401 01000000') + c6 + b6 + tcp(a6, c6)),
  ip6(43, h('1102 0201 00000000') + c6 + udp(a6, c6)),
  ip4(17, udp(a4, b4, b'x' * 24)[:16], fragment=0x2000),
  ip4(17, b'x' * 16, fragment=2),
  ip6(44, h('1100 0001 00000009') + udp(a6, b6, b'x' * 24)[:16]),
  ip6(44, h('1100 0010 00000009') + b'x' * 16),
  ip4(253, b'experiment'),
]
ether_type = lambda packet: h('86dd' if packet[0] >> 4 == 6 else '0800')
ethernet = lambda rest: (h('02000000000b 02000000000a') + rest).ljust(60, b'\0')
frames = [ethernet(ether_type(p) + p) for p in packets] + [
  ethernet(h('88a8 0064 8100 a0c8 0800') + packets[0]),
  ethernet(h('0806') + bytes(dpkt.arp.ARP(sha=h('02000000000a'), spa=a4, tpa=b4))),
  ethernet(h('88b5') + b'other'),
]
def pcap(records, link=1, order='<', magic=0xa1b2c3d4, minor=4):
  with open('file', 'wb') as f:
    f.write(struct.pack(order + 'IHHiIII', magic, 2, minor, 0, 0, 65535, link))
    for i, r in enumerate(records): f.write(struct.pack(order + 'IIII', 1700000000 + i, i, len(r), len(r)) + r)
`;

/** A shell script that runs these lines of Python after the prelude. */
export const captureScript = (lines: string) => `${PYTHON} - <<'END'${PRELUDE}${lines}\nEND\n`;

/** What tshark makes of `file`: for each name, the first value in every packet, or '' for none. */
export function tsharkColumns(shell: (script: string) => string, names: string[]) {
  const checks = ['ip', 'tcp', 'udp'].map((name) => `-o ${name}.check_checksum:TRUE`).join(' ');
  const wanted = names.map((name) => `-e ${name}`).join(' ');
  const rows = shell(
    `tshark -n -r file ${checks} -o ip.defragment:FALSE -o ipv6.defragment:FALSE -T fields -E occurrence=f ${wanted}`,
  )
    .split('\n')
    .slice(0, -1)
    .map((line) => line.split('\t'));
  return Object.fromEntries(names.map((name, index) => [name, rows.map((row) => row[index])]));
}
