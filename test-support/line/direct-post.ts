/** Stands in for Node's `Response`, which makes a stream of its text. That takes longer than most calls of the ledger. */
export class PlainResponse {
  #text;

  constructor(text, { status, headers }) {
    this.#text = text;
    this.status = status;
    this.headers = headers;
  }

  async text() {
    return this.#text;
  }
}

/** Hands a request to the service without a socket, and without the stream that Node's `Request` would make. */
export function postDirectly(app, url, headers, body) {
  const byName = new Map(Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]));
  byName.set("content-length", String(Buffer.byteLength(body)));
  const get = (name) => byName.get(name.toLowerCase()) ?? null;
  return app.fetch({ url, method: "POST", headers: { get }, text: async () => body });
}
