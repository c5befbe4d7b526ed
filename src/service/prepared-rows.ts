import { type PGlite, types } from "@electric-sql/pglite";
import pLimit from "p-limit";
import { DatabaseError, serialize } from "pg-protocol";
import type {
  BackendMessage,
  DataRowMessage,
  Field,
  ParameterDescriptionMessage,
  RowDescriptionMessage,
} from "pg-protocol/dist/messages";
import { Parser } from "pg-protocol/dist/parser";
import type { Sql } from "./database.ts";

interface Statement {
  name: string;
  parameterTypes: number[];
  columns: Field[];
}

export interface PreparedRows extends Sql {
  /** Must follow a change of the schema, after which a statement may have other columns. */
  forget(): Promise<void>;
}

/**
 * PGlite's own `query` calls into PostgreSQL six times, and has the text parsed each time. Here a text is parsed once, and
 * a query is one call. `plan_cache_mode` says whether it is planned again. The caller keeps transactions apart.
 */
export function preparedRows(pglite: PGlite): PreparedRows {
  const statements = new Map<string, Statement>();
  const inTurn = pLimit(1);

  async function send(...parts: Buffer[]): Promise<BackendMessage[]> {
    const chunks: Buffer[] = [];
    // The bytes are PostgreSQL's own buffer, so they are copied.
    const onRawData = (bytes: Uint8Array): void => void chunks.push(Buffer.from(bytes));
    await pglite.execProtocolRawStream(Buffer.concat([...parts, serialize.sync()]), { syncToFs: false, onRawData });
    const answer: BackendMessage[] = [];
    new Parser().parse(Buffer.concat(chunks), (message) => answer.push(message));
    const error = answer.find((message) => message instanceof DatabaseError);
    if (error) throw error;
    return answer;
  }

  async function prepare(text: string, hasParameters: boolean): Promise<Statement> {
    const name = `s${statements.size}`;
    // Without a parameter, it would keep its first plan in any mode, however its tables grow. So it gets an unused one.
    const parsing = serialize.parse({ name, text, types: hasParameters ? [] : [types.INT4] });
    const answer = await send(parsing, serialize.describe({ type: "S", name }));
    const parameters = answer.find(({ name }) => name === "parameterDescription") as ParameterDescriptionMessage;
    const row = answer.find(({ name }) => name === "rowDescription") as RowDescriptionMessage | undefined;
    const statement = { name, parameterTypes: parameters.dataTypeIDs, columns: row?.fields ?? [] };
    statements.set(text, statement);
    return statement;
  }

  function rowOf(columns: readonly Field[], { fields }: DataRowMessage): never {
    const row: Record<string, unknown> = {};
    for (const [at, { name, dataTypeID }] of columns.entries())
      row[name] = types.parseType(fields[at], dataTypeID, pglite.parsers);
    return row as never;
  }

  return {
    rows: (text, parameters = []) =>
      inTurn(async () => {
        const hasParameters = parameters.length > 0;
        const { name, parameterTypes, columns } = statements.get(text) ?? (await prepare(text, hasParameters));
        const values = (hasParameters ? parameters : [null]).map((value, at) =>
          value === null || value === undefined
            ? null
            : (pglite.serializers[parameterTypes[at] as number] ?? String)(value),
        );
        const answer = await send(serialize.bind({ statement: name, values }), serialize.execute());
        return answer
          .filter(({ name }) => name === "dataRow")
          .map((message) => rowOf(columns, message as DataRowMessage));
      }),
    forget: () =>
      inTurn(async () => {
        await send(serialize.query("deallocate all"));
        statements.clear();
      }),
  };
}
