import { sha256 } from "@noble/hashes/sha2.js";
import { type Certificate, type Contents, type PrivateKey, warningsFor } from "../../device/certificates/contents.ts";
import { FILE_KIND, FILE_LIMIT, ITEM_LIMIT } from "../../device/certificates/limits.ts";
import { readCertificateFile } from "../../device/certificates/read-file.ts";
import { checkImage, IMAGE_LIMIT, imageHash, imageTarget } from "../../device/firmware/image.ts";
import { BOARD_KIND, BOARD_LIMIT, type Board } from "../../device/hardware/board.ts";
import { parseBoard } from "../../device/hardware/parse-board.ts";
import { toBase64, toHex } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { utf8 } from "../../protocol/text.ts";
import type { Authority } from "../identity/authority.ts";
import type { Issuer } from "../identity/issue.ts";
import { pemOf } from "../identity/pem.ts";
import { type IdentitySettings, KEY_OR_SIGNER } from "../identity/settings.ts";

/** Gives a file that the profile names, or a failure. `what` starts the sentence that names the limit. */
export type ReadFile = (path: string, limit: number, what: string) => Promise<Uint8Array>;

export interface UnitCertificate extends Certificate {
  sha256: string;
  inRam: boolean;
  key?: Uint8Array;
}

export interface CertificateSource {
  file: string;
  inRam: boolean;
  privateKey?: string;
  password?: string;
}

/** Reads and checks the files of a profile. All are kept, so that none can change during a run. */
export class ProfileFiles {
  /** What may be stored and published of each file that was read. Of one that holds a private key, that is nothing. */
  readonly contents = new Map<string, Uint8Array | null>();
  readonly warnings = new Map<string, string>();
  readonly #read: ReadFile;
  readonly #loaded = new Map<string, UnitCertificate[]>();

  constructor(read: ReadFile) {
    this.#read = read;
  }

  async image(file: string, pinned: string): Promise<Uint8Array> {
    const image = await this.#read(file, IMAGE_LIMIT, "A firmware image");
    checkImage(image, file);
    const hash = imageHash(image);
    if (hash !== pinned.toLowerCase())
      throw new Failure("input", `${file} is not the pinned image: its SHA-256 is ${hash}.`);
    if (imageTarget(image) === "simulator")
      this.warnings.set(file, "This image is for the simulator. A real module will not start with it.");
    this.contents.set(file, image);
    return image;
  }

  async board(file: string): Promise<Board> {
    const bytes = await this.#read(file, BOARD_LIMIT, BOARD_KIND);
    const board = parseBoard(bytes, file);
    this.contents.set(file, bytes);
    return board;
  }

  async issuer(settings: IdentitySettings, password: string | undefined): Promise<Issuer> {
    return (await this.authority(settings, password)).issue;
  }

  async authority(settings: IdentitySettings, password?: string): Promise<{ authority: Authority; issue: Issuer }> {
    const { ca, caKey, signer } = settings;
    if ((caKey === undefined) === (signer === undefined)) throw new Failure("input", KEY_OR_SIGNER);
    const { certificates } = await this.#contents(ca, password);
    const keys = caKey ? (await this.#contents(caKey, password)).keys : [];
    const key = keys.find(({ publicKey }) => certificates.some((each) => each.publicKey === publicKey));
    if (caKey && !key) throw new Failure("input", `${caKey} holds no private key of a certificate in ${ca}.`);
    const authority = await (await import("../identity/authority.ts")).Authority.of(certificates, settings, key);
    return { authority, issue: await (await import("../identity/issue.ts")).issuerOf(authority, key) };
  }

  loaded(source: CertificateSource): UnitCertificate[] | undefined {
    return this.#loaded.get(JSON.stringify(source));
  }

  async load(source: CertificateSource): Promise<UnitCertificate[]> {
    const { file, inRam, privateKey, password } = source;
    const { certificates } = await this.#contents(file, password);
    if (certificates.length === 0) throw new Failure("input", `${file} holds no certificate.`);
    const keys = privateKey ? (await this.#contents(privateKey, password)).keys : [];
    const keyOf = ({ publicKey }: Certificate): PrivateKey | undefined =>
      keys.find((key) => key.publicKey === publicKey);
    if (privateKey && !certificates.some(keyOf))
      throw new Failure("input", `${privateKey} holds no key that matches ${file}.`);
    const loaded = certificates.map((certificate): UnitCertificate => {
      const { der } = certificate;
      if (der.length > ITEM_LIMIT)
        throw new Failure("input", `${file} holds a certificate of over ${ITEM_LIMIT} bytes.`);
      const warnings = warningsFor(certificate, Date.now());
      if (warnings.length > 0) this.warnings.set(file, warnings.join(" "));
      return { ...certificate, sha256: toHex(sha256(der)), inRam, key: keyOf(certificate)?.der };
    });
    this.#loaded.set(JSON.stringify(source), loaded);
    return loaded;
  }

  async #contents(name: string, password: string | undefined): Promise<Contents> {
    const bytes = await this.#read(name, FILE_LIMIT, FILE_KIND);
    const contents = await readCertificateFile({ name, bytes, password });
    if (contents.locked && contents.certificates.length === 0)
      throw new Failure("input", `${name} is locked. Give its password as a secret.`);
    // The rest of a file may hold a key in a form that is not read, such as an array in C.
    const isPublic = contents.keys.length === 0 && !contents.locked;
    this.contents.set(
      name,
      isPublic ? utf8(contents.certificates.map(({ der }) => pemOf("CERTIFICATE", toBase64(der))).join("")) : null,
    );
    return contents;
  }
}
