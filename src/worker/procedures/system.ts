import { reset } from "../../device/system/reset.ts";

export const systemProcedures = { reset };
