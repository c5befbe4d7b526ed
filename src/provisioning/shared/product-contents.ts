import { batchesOf } from "./batches.ts";
import type { Client } from "./client.ts";
import type { ProductFile } from "./schemas.ts";

/** What a station needs of a product's version, but for its rosters and secrets. */
export interface ProductContents {
  profile: string;
  files: ProductFile[];
}

export async function uploadFiles(client: Client, id: string, files: Iterable<ProductFile>): Promise<void> {
  for await (const batch of batchesOf(files)) await client.call("import-files", { id, files: batch });
}

export async function downloadProduct(client: Client, id: string): Promise<ProductContents> {
  const contents: ProductContents = { profile: await client.call("product-profile", { id }), files: [] };
  for (;;) {
    const page = await client.call("product-files", { id, after: contents.files.at(-1)?.path ?? "" });
    if (page.length === 0) return contents;
    contents.files.push(...page);
  }
}
