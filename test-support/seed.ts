import fc from "fast-check";

fc.configureGlobal({ seed: Number(process.env.WGM_SEED ?? 110) });
