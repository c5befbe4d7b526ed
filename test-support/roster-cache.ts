export function cacheInMemory() {
  const entries = new Map();
  return { entries, get: async (topic) => entries.get(topic), set: async (topic, bytes) => entries.set(topic, bytes) };
}

/** A roster that has a cache, and counts in `read` how many of its rows have been read. */
export function countingRoster(roster, cache = cacheInMemory()) {
  const { rows } = roster;
  const counting = { ...roster, read: 0 };
  function at(position) {
    counting.read++;
    return rows.at(position);
  }
  function* all() {
    for (let position = 0; position < rows.length; position++) yield at(position);
  }
  counting.rows = { length: rows.length, indexes: rows.indexes, cache, at, [Symbol.iterator]: all };
  return counting;
}
