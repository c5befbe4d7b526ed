import type { Device } from "../../../device/device.ts";
import { pauseScript } from "../../../device/script/pause.ts";
import { isJoinedOrJoining } from "../../../device/wifi/connection-state.ts";
import { leave } from "../../../device/wifi/leave.ts";
import { restartRadioAs, turnRadioOn } from "../../../device/wifi/radio.ts";
import { OPERATING_MODE, PS_KEY } from "../../../protocol/enums.ts";
import { readKey } from "../unit.ts";
import { isClientMode } from "./wifi.ts";

/** What the Wi-Fi tests of one attempt share: the radio's start, and one pause of the script for tests in a row. */
export class WifiTests {
  readonly #device: Device;
  readonly #signal: AbortSignal;
  readonly #cancelling = new AbortController();
  #starting: Promise<void> | undefined;
  #resumeScript: (() => Promise<void>) | undefined;
  /** The test before has ended well, and the script has not run since. So nothing has happened that the mirror lacks. */
  #followsTest = false;

  constructor(device: Device, signal: AbortSignal) {
    this.#device = device;
    this.#signal = signal;
  }

  /** The start takes seconds, in which the station does other work. If it fails, the first test does. */
  startRadio(): void {
    const { keys } = this.#device.state.storedKeys;
    const mode = keys?.[PS_KEY.module_service];
    // It must not go on the air as an access point.
    if (!keys || mode === null || !isClientMode(mode)) return;
    const signal = AbortSignal.any([this.#signal, this.#cancelling.signal]);
    this.#starting = turnRadioOn(this.#device, undefined, { signal });
    this.#starting.catch(() => {});
  }

  /** For the end of the attempt. It gives up a start that no test has waited for, and ends a pause that a failure has left. */
  async end(): Promise<void> {
    this.#cancelling.abort();
    // The failure of the attempt is the one to tell.
    await this.endPause().catch(() => {});
  }

  /** Runs a test with the script paused. With `staysPaused`, the pause goes on unless the test throws. */
  async run(test: () => Promise<void>, staysPaused: boolean): Promise<void> {
    this.#resumeScript ??= await pauseScript(this.#device, this.#signal);
    let goesOn = false;
    try {
      await test();
      goesOn = staysPaused;
      this.#followsTest = goesOn;
    } finally {
      if (!goesOn) await this.endPause();
    }
  }

  async endPause(): Promise<void> {
    const resume = this.#resumeScript;
    this.#resumeScript = undefined;
    this.#followsTest = false;
    await resume?.();
  }

  /** Setting the mode stores it, so that is done only if the unit's own keys or script have made it something else. */
  async asIdleClient(): Promise<void> {
    const device = this.#device;
    const signal = this.#signal;
    const isIdle = device.state.radio.power === "on" && !isJoinedOrJoining(device.state.connection);
    if (this.#followsTest && isIdle) return;
    const starting = this.#starting;
    this.#starting = undefined;
    // Nothing can be joined before the radio is on, and the script is paused from now on.
    const mayHaveJoined = !starting || device.state.radio.power !== "starting";
    const mode = await readKey(device, PS_KEY.module_service, signal);
    await starting;
    if (!isClientMode(mode) || device.state.radio.accessPoint)
      return restartRadioAs(device, OPERATING_MODE.client, signal);
    await turnRadioOn(device, undefined, { signal });
    if (mayHaveJoined) await leave(device, undefined, { signal });
  }
}
