export { NodeSerialTransport } from "../transports/node-serial.ts";
