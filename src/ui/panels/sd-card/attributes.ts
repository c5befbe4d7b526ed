import { FILE_ATTRIBUTE } from "../../../protocol/card-flags.ts";

export const ATTRIBUTE_LABELS = [
  [FILE_ATTRIBUTE.readOnly, "Read-only"],
  [FILE_ATTRIBUTE.hidden, "Hidden"],
  [FILE_ATTRIBUTE.system, "System"],
] as const;
