export { WebSerialTransport } from "../transports/web-serial.ts";
