import { answerAutomatically, answerNextRequest, answerRequest, revealHead } from "../../device/http/answer.ts";
import { setServers } from "../../device/http/servers.ts";
import { addPath, setDetailedErrors } from "../../device/http/settings.ts";

export const httpProcedures = {
  setServers,
  setDetailedErrors,
  addPath,
  answerRequest,
  answerNextRequest,
  answerAutomatically,
  revealHead,
};
