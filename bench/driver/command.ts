export const COMMAND = { kind: "command", name: "util_itoa", fields: { value: 123_456 } };
