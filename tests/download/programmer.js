// Compiles with Parallax's tokenizer, loads with bs2-programmer, and prints the chip's first line.
// node programmer.js TCP_PORT MODEL SOURCE
const { EventEmitter } = require("events");
const net = require("net");
global.chrome = { serial: {} }; // its own transport, which is not used, needs this to load
const when = require("when");
const Protocol = require("bs2-serial-protocol");
const [port, revision, source] = process.argv.slice(2);

class Loopback extends EventEmitter {
  open() {
    this.socket = net.connect(port, "127.0.0.1").on("data", (data) => this.emit("data", data));
    return when.promise((resolve) => this.socket.on("connect", resolve));
  }
  send(data) {
    return when.promise((resolve) => this.socket.write(data, resolve));
  }
  isPaused() {
    return false;
  }
}
for (const name of ["set", "setBreak", "clearBreak", "flush", "close"]) {
  Loopback.prototype[name] = () => when.resolve();
}

const result = require("pbasic-tokenizer").compile(source, false);
if (!result.Succeeded) throw new Error(result.Error.raw);
const packets = Buffer.from(result.PacketBuffer).subarray(0, 18 * result.PacketCount);
const protocol = new Protocol({ transport: Loopback });
require("bs2-programmer").bootload(packets, { protocol, revision }, (error) => {
  if (error) {
    console.error(error);
    process.exit(1);
  }
  let heard = "";
  protocol.on("data", (data) => {
    heard += data.toString("latin1").replace("\0", "");
    if (heard.endsWith("\r")) process.stdout.write(heard, () => process.exit(0));
  });
});
