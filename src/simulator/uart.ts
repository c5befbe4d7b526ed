export interface Framing {
  baudRate: number;
  parity: "none" | "even" | "odd";
  stopBits: number;
}

/** The UART that hosts are on. Each boot sets it up afresh. */
export interface Uart extends Framing {
  /** Whether it takes bytes in, and whether it sends any. */
  listening: boolean;
  talking: boolean;
  /** In deep sleep it does neither, and wakes as it was. */
  asleep: boolean;
  /** In streaming mode the host's bytes go here, and no BGAPI is sent or read. */
  stream: ((bytes: Uint8Array) => void) | undefined;
}

export function freshUart(baudRate: number): Uart {
  return { baudRate, parity: "none", stopBits: 1, listening: true, talking: true, asleep: false, stream: undefined };
}
