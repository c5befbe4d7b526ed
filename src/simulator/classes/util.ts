import { fromBase64, toBase64 } from "../../protocol/bytes.ts";
import { RESULT } from "../../protocol/results.ts";
import { utf8 } from "../../protocol/text.ts";
import { type Handlers, refuse } from "../handlers.ts";

/** These commands cannot report an error. As in C, reading stops at the first non-digit and the value wraps. */
function leadingNumber(text: Uint8Array): bigint {
  const [, sign, digits = "0"] = /^\s*([+-]?)(\d+)/.exec(String.fromCharCode(...text)) ?? [];
  return sign === "-" ? -BigInt(digits) : BigInt(digits);
}

const BASE64 = /^([A-Za-z0-9+/]{4})*([A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?$/;

export const utilCommands: Handlers = {
  util_atoi: ({ string }) => ({ value: Number(BigInt.asIntN(32, leadingNumber(string))) }),
  util_atou: ({ string }) => ({ value: Number(BigInt.asUintN(32, leadingNumber(string))) }),
  util_itoa: ({ value }) => ({ string: utf8(String(value)) }),
  util_utoa: ({ value }) => ({ string: utf8(String(value)) }),
  util_base64encode: ({ input_data }) => ({ encoded_data: utf8(toBase64(input_data)) }),
  util_base64decode: ({ input_data }) => {
    const text = String.fromCharCode(...input_data);
    if (!BASE64.test(text)) refuse(RESULT.invalid_param);
    return { decoded_data: fromBase64(text) };
  },
};
