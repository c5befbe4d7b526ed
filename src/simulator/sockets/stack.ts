/** What the module's sockets reach. */
export type SocketStack = object;
