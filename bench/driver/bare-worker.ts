// A write and a read for each command, and nothing else.
let port;
let writer;
let reader;

const STEPS = {
  async open() {
    [port] = await navigator.serial.getPorts();
    await port.open({ baudRate: 115_200, bufferSize: 65_536 });
    [writer, reader] = [port.writable.getWriter(), port.readable.getReader()];
  },
  async close() {
    for (const lock of [writer, reader]) lock.releaseLock();
    await port.close();
  },
};

async function exchange(trips) {
  for (let trip = 0; trip < trips; trip++) {
    await writer.write(Uint8Array.of(8, 4, 13, 1, 0x40, 0xe2, 1, 0));
    for (let heard = 0; heard < 11; ) heard += (await reader.read()).value.length;
  }
}

self.onmessage = async ({ data }) => postMessage(await (typeof data === "number" ? exchange(data) : STEPS[data]()));
