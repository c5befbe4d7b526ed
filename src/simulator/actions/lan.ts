import { Failure } from "../../protocol/failure.ts";
import { mustBe } from "../../protocol/readers.ts";
import type { Visit, VisitOutcome } from "../classes/http-pages.ts";
import type { Simulator } from "../simulator.ts";

function visitWebServer({ firmware }: Simulator, visit: Visit): Promise<VisitOutcome> {
  if (!/^\/[!-~]{0,254}$/.test(visit.path))
    mustBe("Path", "a slash and at most 254 characters of ASCII, with no space");
  if (!firmware?.ip.isUp)
    throw new Failure("failed", "The visitor cannot reach the module.", "Join a network, or start an access point.");
  if (!firmware.httpServer.isOn)
    throw new Failure("failed", "The module refused the connection.", "Switch its web server on.");
  return firmware.httpServer.serve(visit);
}

export const lanActions = { visitWebServer };
