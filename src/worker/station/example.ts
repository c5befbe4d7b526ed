import { baseName } from "../../protocol/base-name.ts";
import { utf8 } from "../../protocol/text.ts";

const TEXTS = import.meta.glob<string>("../../../examples/station/**/*", {
  query: "?raw",
  import: "default",
  eager: true,
});

/** The shipped example's files by name. All of them are text. */
export const EXAMPLE = new Map(Object.entries(TEXTS).map(([path, text]) => [baseName(path), utf8(text)]));
