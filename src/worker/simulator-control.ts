import type { Fault, FaultName } from "../simulator/faults.ts";
import type { Simulator } from "../simulator/simulator.ts";

export type SimulatorAction =
  { do: "add-fault"; fault: Fault } | { do: "clear-fault"; name: FaultName } | { do: "unplug" | "plug-in" | "reset" };

export function control(simulator: Simulator, action: SimulatorAction): void {
  if (action.do === "add-fault") simulator.faults.add(action.fault);
  else if (action.do === "clear-fault") simulator.faults.clear(action.name);
  else if (action.do === "unplug") simulator.unplug();
  else if (action.do === "plug-in") simulator.plugIn();
  else simulator.reset();
}
