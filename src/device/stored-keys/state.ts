import { readUint, uintBytes } from "../../protocol/bytes.ts";
import { PS_KEY } from "../../protocol/enums.ts";
import { PS_CAPACITY } from "../../protocol/ps-keys.ts";
import { withNewest } from "../newest.ts";
import { isRestart, type News } from "../news.ts";

/** `null` marks a key that has changed, or gone, since it was read. */
export type StoredKeys = Readonly<Record<number, Uint8Array | null>>;

export interface StoredKeysState {
  /** The whole persistent store, once a dump has ended. */
  keys?: StoredKeys;
  /** A dump that is still arriving. */
  arriving?: readonly (readonly [key: number, value: Uint8Array])[];
  /** The key whose change was just confirmed, so that its change event brings nothing new. */
  justWritten?: number;
}

/** No store has room for more. It bounds what a damaged capture can pile up. */
const KEYS_BOUND = PS_CAPACITY;

export function storedNumber({ keys }: StoredKeysState, key: number): number | undefined {
  const value = keys?.[key];
  return value?.length === 4 ? readUint(value) : undefined;
}

function written(state: StoredKeysState, key: number, value: Uint8Array | null | undefined): StoredKeysState {
  if (!state.keys) return state;
  if (!(key in state.keys) && Object.keys(state.keys).length >= KEYS_BOUND) return { arriving: state.arriving };
  const keys = { ...state.keys };
  if (value === undefined) delete keys[key];
  else keys[key] = value;
  return { ...state, keys, justWritten: value === null ? undefined : key };
}

export function reduceStoredKeys(state: StoredKeysState, news: News): StoredKeysState {
  // The store is flash and outlasts a restart, but a new image may bring its own.
  if (isRestart(news)) return news.name === "dfu_boot" ? {} : { keys: state.keys };
  switch (news.name) {
    case "flash_ps_dump":
      return { keys: state.keys };
    case "flash_ps_key": {
      const { key, value } = news.fields;
      return key === PS_KEY.eof
        ? { keys: Object.fromEntries(state.arriving ?? []) }
        : { ...state, arriving: withNewest(state.arriving, [key, value], KEYS_BOUND) };
    }
    case "flash_ps_load":
      return news.params ? { ...written(state, news.params.key, news.fields.value), justWritten: undefined } : state;
    case "flash_ps_save":
      return news.params ? written(state, news.params.key, news.params.value) : state;
    case "flash_ps_erase":
      return news.params ? written(state, news.params.key, undefined) : state;
    case "sme_set_operating_mode":
      return news.params ? written(state, PS_KEY.module_service, uintBytes(news.params.mode, 4)) : state;
    // These two write their keys with no change event.
    case "tcpip_configure":
      return written(state, PS_KEY.ipv4_settings, null);
    case "tcpip_dns_configure":
      return news.params ? written(state, PS_KEY.dns0_settings + news.params.index, null) : state;
    case "flash_ps_erase_all": {
      const mac = state.keys?.[PS_KEY.mac];
      return { keys: state.keys && (mac === undefined ? {} : { [PS_KEY.mac]: mac }) };
    }
    case "flash_ps_key_changed":
      return news.fields.key === state.justWritten
        ? { ...state, justWritten: undefined }
        : written(state, news.fields.key, null);
    default:
      // A change event follows its response directly. Saving an equal value raises none.
      return state.justWritten === undefined ? state : { ...state, justWritten: undefined };
  }
}
