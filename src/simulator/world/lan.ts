export interface NamedHost {
  name: string;
  /** A whole address, or the last part of one on the module's own subnet. */
  address: string | number;
}

export interface LanWorld {
  /** All the names that there are. Those in `.local` answer by mDNS, the others by DNS. */
  hosts: NamedHost[];
}

export function defaultLanWorld(): LanWorld {
  return {
    hosts: [
      { name: "localhost", address: "127.0.0.1" },
      { name: "echo.example", address: 1 },
      { name: "example.com", address: "192.0.2.10" },
      { name: "www.example.com", address: "192.0.2.10" },
      { name: "broker.example.net", address: "198.51.100.7" },
      { name: "time.example.org", address: "203.0.113.123" },
      { name: "echo.local", address: 1 },
      { name: "printer.local", address: 40 },
    ],
  };
}
