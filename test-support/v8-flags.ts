/** Nearly all that a test allocates is soon garbage, which costs less to collect in a larger space. */
const HEAP = ["--min-semi-space-size=16", "--max-semi-space-size=16"];
/** V8 optimizes later and less, since much code is hot for only one test. Other releases of Node lack some of these flags. */
const NODE_20 = [
  "--interrupt-budget=200000",
  "--wasm-tiering-budget=20000000",
  "--max-inlined-bytecode-size-cumulative=400",
  "--no-turbo-loop-peeling",
  "--no-turbo-splitting",
  "--no-flush-bytecode",
  "--initial-old-space-size=400",
  "--single-threaded-gc",
];

export const V8_FLAGS = [...HEAP, ...(process.version.startsWith("v20.") ? NODE_20 : [])];
