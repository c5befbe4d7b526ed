import { LABEL_SETTINGS } from "../../label/settings.ts";
import { CERTIFICATE_SETTINGS } from "./certificates.ts";
import { ERASE_SETTINGS } from "./erase.ts";
import { FIRMWARE_SETTINGS } from "./firmware.ts";
import { IDENTITY_SETTINGS } from "./identity.ts";
import { TEST_SETTINGS } from "./tests.ts";
import { UPTIME_SETTINGS } from "./uptime.ts";
import { WRITE_SETTINGS } from "./write.ts";

/** This is the order of the profile's fields, on which the profile's hash depends. */
export const STEP_SETTINGS = [
  FIRMWARE_SETTINGS,
  ERASE_SETTINGS,
  WRITE_SETTINGS,
  CERTIFICATE_SETTINGS,
  IDENTITY_SETTINGS,
  TEST_SETTINGS,
  UPTIME_SETTINGS,
  LABEL_SETTINGS,
] as const;
