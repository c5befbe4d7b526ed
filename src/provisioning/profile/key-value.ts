import { uintBytes } from "../../protocol/bytes.ts";
import { PS_VALUE_LIMIT, parsePasswordValue, parsePsValue, psTypeOf } from "../../protocol/ps-keys.ts";
import { exactText, hexBytes, integer } from "../../protocol/readers.ts";

const FORMS = ["value", "text", "hex", "uint32"] as const;
export type Form = (typeof FORMS)[number];

export function formsOf(step: Partial<Record<Form, unknown>>): Form[] {
  return FORMS.filter((form) => step[form] !== undefined);
}

/** No refusal repeats the text, which may be a secret. */
export function keyBytes(key: number, form: Form, text: string): Uint8Array {
  const label = "The value";
  const type = psTypeOf(key);
  if (form === "hex") return hexBytes(0, PS_VALUE_LIMIT)(text, label);
  if (form === "uint32") return uintBytes(integer(0, 0xffffffff)(text, label), 4);
  if (type === "password") return parsePasswordValue(key, text, label);
  return form === "text" && type !== "text"
    ? exactText(0, PS_VALUE_LIMIT)(text, label)
    : parsePsValue(key, text, label);
}
