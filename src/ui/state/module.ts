import { lacksSdk, NEEDS_SDK_12 } from "../../device/identity/state.ts";
import { type Mirror, UNKNOWN } from "../../device/mirror-state.ts";
import type { Problem } from "../../protocol/failure.ts";
import type { LinkStatus, SimulatorStatus } from "../../worker/api.ts";
import type { LastChanges } from "../../worker/basis.ts";
import { workspaceStore } from "./workspace.ts";

const WITH_MODULE: readonly LinkStatus["phase"][] = [
  "connected",
  "lost",
  "reconnecting",
  "replay",
  "listening",
  "terminal",
];

export interface ModuleState {
  link: LinkStatus;
  mirror: Mirror;
  simulator?: SimulatorStatus;
  changes?: LastChanges;
  crash?: Problem;
  /** The worker does not answer, but may only be busy. */
  stalled?: boolean;
}

/** What the module reports by itself. Only the worker's updates write to it. */
export const useModule = workspaceStore<ModuleState>(() => ({ link: { phase: "idle" }, mirror: UNKNOWN }));

/** Whether there is a module to show, even one whose link is lost or that is only in a capture. */
export function hasModule({ phase }: LinkStatus): boolean {
  return WITH_MODULE.includes(phase);
}

function simulatorName(target: { index?: number } | undefined): string {
  return target?.index ? `simulator ${target.index + 1}` : "the simulator";
}

/** What the user knows a module by: its MAC, or else its port. A capture has the name of its file. */
export function moduleName({ link, mirror }: ModuleState, form?: "with port"): string | undefined {
  if (link.capture) return link.capture.name;
  if (!hasModule(link)) return undefined;
  const port = link.target?.kind === "serial" ? link.target.label : simulatorName(link.target);
  const mac = mirror.identity.mac ?? link.macs?.[0];
  if (!mac) return `Module on ${port}`;
  return form ? `${mac} on ${port}` : mac;
}

export function useMirror<Selected>(select: (mirror: Mirror) => Selected): Selected {
  return useModule((state) => select(state.mirror));
}

export function useHasModule(): boolean {
  return useModule(({ link }) => hasModule(link));
}

/** Why nothing can be sent just now, for a control's `why`. */
export function useWhyOffline(): string | undefined {
  const phase = useModule((state) => state.link.phase);
  const crashed = useModule((state) => state.crash !== undefined);
  if (crashed) return "The worker has failed. Restart it first.";
  if (phase === "connected") return undefined;
  if (phase === "replay") return "This is a capture, which can only be looked at.";
  if (phase === "listening") return "The console only listens to this product, and sends nothing.";
  return phase === "lost" || phase === "reconnecting"
    ? "The link is lost. Reconnect first."
    : "No module is connected.";
}

/** Why a feature of SDK 1.2 cannot be used, for a control's `why`. */
export function useWhyNoSdk12(): string | undefined {
  return useMirror((mirror) => lacksSdk(mirror.identity, "1.2")) ? NEEDS_SDK_12 : undefined;
}

/** Why certificates and the SD card cannot be used, for a control's `why`. */
export function useWhyNotWgm110(): string | undefined {
  const model = useMirror((mirror) => mirror.identity.model);
  return model === "WGM110"
    ? undefined
    : `This needs a WGM110, and this module is ${model ? `a ${model}` : "not known to be one"}.`;
}
