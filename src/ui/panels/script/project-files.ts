import { baseName } from "../../../protocol/base-name.ts";
import { Failure } from "../../../protocol/failure.ts";
import { utf8 } from "../../../protocol/text.ts";
import { SOURCE_LIMIT } from "../../../script/limits.ts";
import { isProjectFile, loadProject, type Project, scriptNamedIn } from "../../../script/project.ts";
import { readFile } from "../../../worker/chosen-file.ts";
import { saveFile } from "../../controls/files.ts";

/** Opens chosen files, or a folder. The entry is a project file that names a script, or else the script that imports the most. */
export async function projectFrom(chosen: readonly File[]): Promise<Project> {
  const files = new Map(chosen.map((file) => [file.webkitRelativePath.replace(/^[^/]*\//, "") || file.name, file]));
  const byLowerCase = new Map([...files].map(([path, file]) => [path.toLowerCase(), file]));
  async function read(path: string): Promise<Uint8Array> {
    // Files that are chosen one by one have no folders.
    const file =
      files.get(path) ??
      byLowerCase.get(path.toLowerCase()) ??
      byLowerCase.get(chosen[0]?.webkitRelativePath ? "" : baseName(path).toLowerCase());
    if (!file) throw new Failure("input", `There is no file ${path}.`);
    return readFile(file, SOURCE_LIMIT, "A script");
  }
  const entries = [...files.keys()].filter(
    (path) => files.size === 1 || (!path.includes("/") && (isProjectFile(path) || /\.bgs$/i.test(path))),
  );
  const projects = await Promise.all(entries.map((entry) => loadProject(entry, read)));
  const [best] = projects
    .filter(({ entry, files }) => !isProjectFile(entry) || scriptNamedIn(files.get(entry) ?? ""))
    .sort((a, b) => b.files.size - a.files.size || Number(b.entry === "main.bgs") - Number(a.entry === "main.bgs"));
  if (!best)
    throw new Failure(
      "input",
      "There is no script among these files.",
      "Choose a .bgs file, or a folder that has one at its top.",
    );
  return { entry: best.entry, files: best.files };
}

/** Saves one file as it is, and several as a ZIP of their folder. */
export async function saveProject({ entry, files }: Project): Promise<void> {
  if (files.size === 1) return saveFile(baseName(entry), files.get(entry) ?? "");
  const { zip } = await import("../../../archive/zip.ts");
  saveFile(`${entry.replace(/\.\w+$/, "")}.zip`, zip([...files].map(([path, text]) => [path, utf8(text)])));
}

/** Writes every file into a folder that the user picks. */
export async function saveIntoFolder({ files }: Project, top: FileSystemDirectoryHandle): Promise<void> {
  for (const [path, text] of files) {
    let folder = top;
    for (const name of path.split("/").slice(0, -1)) folder = await folder.getDirectoryHandle(name, { create: true });
    const stream = await (await folder.getFileHandle(baseName(path), { create: true })).createWritable();
    await stream.write(text);
    await stream.close();
  }
}
