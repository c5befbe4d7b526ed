import { sha256 } from "@noble/hashes/sha2.js";
import { toHex } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { sniffEncoding } from "../../protocol/text-file.ts";
import { MIB } from "../../protocol/units.ts";

export const IMAGE_LIMIT = 16 * MIB;

const UNPACK = "Unpack it, and choose the .dfu file inside.";
const BUILT_BESIDE = "That is for a debugger. The same build also makes a .dfu file: choose that.";
const DOWNLOAD_AGAIN = "A download may have saved a page in place of the file. Download the .dfu file again.";
const CHOOSE_DFU = "Choose the .dfu file that the firmware build makes.";

type Kind = readonly [start: RegExp, what: string, advice: string];

/** Matched against the first bytes in hex. */
const BINARY_KINDS: readonly Kind[] = [
  [/^504b(0304|0506|0708)/, "a ZIP archive", UNPACK],
  [/^1f8b08/, "a gzip archive", UNPACK],
  [/^(377abcaf271c|526172211a07|fd377a585a00)/, "a compressed archive", UNPACK],
  [/^7f454c46/, "an ELF executable", BUILT_BESIDE],
  [/^255044462d/, "a PDF document", CHOOSE_DFU],
  [/^(89504e470d0a|ffd8ffe[01])/, "a picture", CHOOSE_DFU],
];

const TEXT_KINDS: readonly Kind[] = [
  [/^\s*:[0-9a-f]{10}/i, "an Intel HEX file", BUILT_BESIDE],
  [/^\s*S[0-3][0-9a-f]{8}/i, "a Motorola S-record file", BUILT_BESIDE],
  [/^\s*(<!--.*?-->\s*|<\?xml[^>]*>\s*)*<(!doctype\s+html|html|head|body)\b/is, "an HTML page", DOWNLOAD_AGAIN],
  [
    /-----BEGIN [A-Z0-9 ]+-----/,
    "a PEM certificate or key",
    "Certificates and keys are added to the certificate store, and are no firmware.",
  ],
  [/^\s*<(\?xml|project)\b/i, "an XML file", CHOOSE_DFU],
  [/^version https:\/\/git-lfs/, "a Git LFS pointer", 'Run "git lfs pull" to get the file itself.'],
];

function kindOf(image: Uint8Array): Kind | undefined {
  const head = image.subarray(0, 16_384);
  const hex = toHex(head.subarray(0, 8));
  // A real image may well hold a certificate or a web page, so only a file that is text is taken for one.
  const encoding = sniffEncoding(head);
  const text = encoding && new TextDecoder(encoding).decode(head);
  return BINARY_KINDS.find(([start]) => start.test(hex)) ?? TEXT_KINDS.find(([start]) => text && start.test(text));
}

/** The `.dfu` format is undocumented, so all that can be refused is a file that is plainly something else. */
export function checkImage(image: Uint8Array, name = "The file"): void {
  if (image.length === 0) throw new Failure("input", `${name} is empty.`, CHOOSE_DFU);
  if (image.length > IMAGE_LIMIT)
    throw new Failure("input", `${name} is too large. A firmware image may be at most 16 MiB.`, CHOOSE_DFU);
  const [, what, advice] = kindOf(image) ?? [];
  if (what) throw new Failure("input", `${name} is ${what}, not a firmware image.`, advice);
}

export function imageHash(image: Uint8Array): string {
  return toHex(sha256(image));
}
