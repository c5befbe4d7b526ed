import { concat } from "../../protocol/bytes.ts";
import { RESULT } from "../../protocol/results.ts";
import { refuse } from "../handlers.ts";

/** Data that arrives in parts, into room that was reserved for it. `Target` says where it is to go. */
export class Upload<Target> {
  #open: { target: Target; missing: number; parts: Uint8Array[] } | undefined;

  begin(target: Target, size: number): void {
    this.#open = { target, missing: size, parts: [] };
  }

  drop(): void {
    this.#open = undefined;
  }

  add(data: Uint8Array): void {
    const open = this.#open ?? refuse(RESULT.wrong_state);
    if (data.length > open.missing) {
      this.drop();
      refuse(RESULT.overflow);
    }
    open.parts.push(data.slice());
    open.missing -= data.length;
  }

  whole(): { target: Target; der: Uint8Array } {
    const { target, missing, parts } = this.#open ?? refuse(RESULT.wrong_state);
    if (missing === 0) return { target, der: concat(parts) };
    return refuse(RESULT.invalid_param);
  }
}
