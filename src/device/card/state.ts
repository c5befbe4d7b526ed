import { CARD_OPERATION, FILE_ATTRIBUTE, NO_HANDLE } from "../../protocol/card-flags.ts";
import type { EventFields } from "../../protocol/messages.ts";
import { isSuccess } from "../../protocol/results.ts";
import { isRestart, type News } from "../news.ts";
import { type CardPath, pathFrom } from "./path.ts";

export interface CardEntry {
  name: CardPath;
  size: number;
  attributes: number;
}

export interface Listing {
  path: CardPath;
  entries: readonly CardEntry[];
  /** The folder holds more than the mirror keeps. */
  cutShort?: boolean;
}

/** A listing on its way. It keeps its entries in batches, so that adding one does not copy them all. */
interface Arriving extends Listing {
  /** The full batches before `entries`. */
  earlier: readonly (readonly CardEntry[])[];
}

export interface CardState {
  /** The result of the search for a card at boot. Only a boot that was seen gives one. */
  detection?: "pending" | number;
  /** The folder that was listed last. */
  listing?: Listing;
  arriving?: Arriving;
}

export const LISTING_BOUND = 5000;
const BATCH = 50;

export function isFolder({ attributes }: CardEntry): boolean {
  return (attributes & FILE_ATTRIBUTE.folder) !== 0;
}

function withEntry(state: CardState, { fhandle, fname, fsize, fattrib }: EventFields<"sdhc_ffile">): CardState {
  const { arriving } = state;
  const name = pathFrom(fname);
  if (!arriving || arriving.cutShort || fhandle !== NO_HANDLE || name === "." || name === "..") return state;
  const { path, earlier } = arriving;
  if (earlier.length * BATCH >= LISTING_BOUND) return { ...state, arriving: { ...arriving, cutShort: true } };
  const entries = [...arriving.entries, { name, size: fsize, attributes: fattrib }];
  if (entries.length < BATCH) return { ...state, arriving: { path, earlier, entries } };
  return { ...state, arriving: { path, earlier: [...earlier, entries], entries: [] } };
}

function whole({ earlier, entries, ...rest }: Arriving): Listing {
  return { ...rest, entries: [...earlier, entries].flat() };
}

export function reduceCard(state: CardState, news: News, _at: number | undefined): CardState {
  // The card may have been changed for another.
  if (isRestart(news)) return news.name === "system_boot" ? { detection: "pending" } : {};
  switch (news.name) {
    case "sdhc_fdir": {
      const arriving =
        news.params?.mode === 0 ? { path: pathFrom(news.params.path), earlier: [], entries: [] } : undefined;
      // Only an absolute path says which folder it is.
      return { ...state, arriving: arriving?.path.startsWith("/") ? arriving : undefined };
    }
    case "sdhc_ffile":
      return withEntry(state, news.fields);
    case "sdhc_ready": {
      const { operation, result } = news.fields;
      if (operation === CARD_OPERATION.detect) return { detection: result };
      if (operation !== CARD_OPERATION.list || !state.arriving) return state;
      const detection = state.detection === "pending" ? undefined : state.detection;
      return { detection, listing: isSuccess(result) ? whole(state.arriving) : undefined };
    }
    default:
      return state;
  }
}
