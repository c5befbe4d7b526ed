export { TcpTransport } from "../transports/tcp.ts";
