import { baseName } from "../protocol/base-name.ts";
import { Failure } from "../protocol/failure.ts";
import { harmless } from "../protocol/text.ts";
import { decodeTextFile } from "../protocol/text-file.ts";
import { checkedText } from "../provisioning/code-pages.ts";
import type { Knowledge } from "../provisioning/field/dossier.ts";
import { FIELD_FILE_LIMIT, FIELD_FORMAT, readFieldFile } from "../provisioning/field/field-file.ts";
import { outfitOfProfile } from "../provisioning/field/from-profile.ts";
import { PROFILE_LIMIT } from "../provisioning/profile/limits.ts";
import { readProfile } from "../provisioning/profile/read-profile.ts";
import { readFile } from "./chosen-file.ts";

export { judgeUnit } from "../provisioning/field/judge-unit.ts";

const START_SIZE = 1024;

async function isFieldFile(file: File): Promise<boolean> {
  const start = await readFile(new File([file.slice(0, START_SIZE)], file.name), START_SIZE, "");
  return decodeTextFile(start)?.includes(FIELD_FORMAT) ?? false;
}

/** A field file, a profile with the certificates that it names, or both. Of two of a kind, the later one counts. */
export async function knowledgeIn(files: readonly File[]): Promise<Knowledge> {
  const kinds = await Promise.all(files.map(isFieldFile));
  const field = files.findLast((_, index) => kinds[index]);
  const profile = files.findLast(({ name }, index) => !kinds[index] && /\.(ya?ml|json)$/i.test(name));
  if (!field && !profile)
    throw new Failure(
      "input",
      "None of these files is a field file or a profile.",
      "A profile ends in .yaml or .json.",
    );
  const knowledge: Knowledge = {};
  if (field)
    knowledge.ledger = readFieldFile(await readFile(field, FIELD_FILE_LIMIT, "A field file"), harmless(field.name));
  if (!profile) return knowledge;
  const name = harmless(profile.name);
  const read = readProfile(checkedText(await readFile(profile, PROFILE_LIMIT, "A profile"), name), name);
  knowledge.profile = await outfitOfProfile(read, (path, limit, what) => {
    const file = files.findLast((each) => each.name === baseName(path));
    if (!file) throw new Failure("input", `The profile names ${harmless(path)}.`, "Choose that file too.");
    return readFile(file, limit, what);
  });
  return knowledge;
}
