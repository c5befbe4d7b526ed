import type { Device } from "../device/device.ts";
import { FolderRecorder, type RecorderStatus } from "../diagnostics/recording/folder-recorder.ts";
import { sampleSignal } from "../diagnostics/recording/sample-signal.ts";
import { pause } from "../link/time.ts";
import { portNotOpen } from "../link/transport.ts";
import { Failure, ignoring } from "../protocol/failure.ts";
import { harmless } from "../protocol/text.ts";
import type { LinkStatus } from "./api.ts";
import { writableFolder } from "./browser-folder.ts";
import type { FolderRecording, PageFeed } from "./page-feed.ts";

const LOOK_EVERY_MS = 500;

export interface RecordChoices {
  /** In bytes. */
  limit: number;
  payloads: boolean;
  sampleEveryMs?: number;
}

interface Surroundings {
  show(status: RecorderStatus): void;
  /** Nothing while a job runs, or on a tap. */
  idleDevice(): Device | undefined;
  /** Looks for the module once, if its link is lost. */
  lookAgain(): Promise<void>;
}

function isHeard({ phase, problem }: LinkStatus): boolean {
  return phase === "connected" || (phase === "listening" && !problem);
}

async function run(
  recorder: FolderRecorder,
  { sampleEveryMs }: RecordChoices,
  feed: PageFeed,
  { show, idleDevice, lookAgain }: Surroundings,
): Promise<RecorderStatus> {
  const end = new AbortController();
  const stopped = new Promise((resolve) => end.signal.addEventListener("abort", resolve)).then(() => recorder.stop());
  const recording: FolderRecording = {
    heard: (traffic) => recorder.heard(traffic),
    linkIs(status) {
      const baudRate = status.tap?.baudRate;
      if (isHeard(status)) recorder.began(baudRate ? { baudRate, rtscts: false } : status.serialSettings);
      else recorder.ended();
    },
    stop() {
      feed.folderRecording = undefined;
      end.abort();
      return stopped.catch(() => {});
    },
  };

  async function keepLooking(): Promise<void> {
    while (!end.signal.aborted) {
      if (!isHeard(feed.status)) await lookAgain();
      await pause(LOOK_EVERY_MS, end.signal).catch(ignoring("cancelled"));
    }
  }

  feed.folderRecording = recording;
  recording.linkIs(feed.status);
  recorder.changed.add(show);
  show(recorder.status);
  // The user may have disconnected while the folder was being read.
  if (!feed.status.target) void recording.stop();
  if (sampleEveryMs)
    void sampleSignal(() => (isHeard(feed.status) ? idleDevice() : undefined), recorder, sampleEveryMs, end.signal);
  void keepLooking();
  await stopped;
  return recorder.status;
}

/** Records what the feed hears, until it is stopped. Meanwhile a lost module is looked for without end. */
export function recordInto(
  handle: FileSystemDirectoryHandle,
  choices: RecordChoices,
  feed: PageFeed,
  surroundings: Surroundings,
): Promise<RecorderStatus> {
  // The browser tells no path, so folders are told apart by their names.
  return navigator.locks.request(`wgm-recording ${handle.name}`, { ifAvailable: true }, async (lock) => {
    if (!lock || feed.folderRecording) {
      const message = `This browser is already recording into a folder with the name ${harmless(handle.name)}.`;
      throw new Failure("input", message, "Stop that recording, or choose another folder.");
    }
    if (!feed.status.target) throw portNotOpen();
    const options = { ...choices, macs: feed.macs, earlier: feed.recorder.snapshot() };
    return run(await FolderRecorder.start(writableFolder(handle), options), choices, feed, surroundings);
  });
}
