import { encode } from "../src/protocol/codec.ts";
import { Conversation } from "../src/protocol/traffic.ts";
import { piecesOf, senderOf } from "./frames.ts";

/** Messages, and `{ from, bytes }` for anything else, as a link would have heard them with a pause after each. */
export function trafficOf(items) {
  const conversation = new Conversation();
  conversation.reopened({ baudRate: 115_200, rtscts: true });
  return items.flatMap((item, index) => {
    const { from, bytes } = item.kind ? { from: senderOf(item), bytes: encode(item) } : item;
    return piecesOf(from, bytes).map((piece) =>
      conversation.add(from, piece, (1_767_225_600_000_000 + 1234 * index) / 1000),
    );
  });
}
