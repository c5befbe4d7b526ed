import { integer } from "../../protocol/readers.ts";
import { HOUR_MS } from "../../protocol/units.ts";
import { jobsOf } from "../jobs/declare.ts";
import { anyText, form, option, optionOr } from "../jobs/fields.ts";
import { ROUNDS_KEPT } from "./state.ts";
import * as surveying from "./survey.ts";

export const survey = jobsOf("survey")(surveying.survey, {
  help: "Scan several times, and show each network's signal and the quietest channel. Ctrl-C ends the scans early.",
  words: "site survey wifi interference congestion coverage best channel",
  needs: "sync",
  dependsOn: ["boot", "wifi"],
  hazard: null,
  needsRadio: true,
  subcommand: {
    path: "survey",
    input: form(
      {
        scans: optionOr("5", "number", integer(1, ROUNDS_KEPT), "how many scans to make"),
        pause: optionOr("0", "ms", integer(0, HOUR_MS), "the pause between two scans"),
        csv: option("file", anyText, "also save every reading in this CSV file"),
      },
      ({ scans, pause, csv }) => ({ scans, pauseMs: pause, csv }),
    ),
    examples: ["", "--scans 10 --pause 2000"],
  },
});
