import { Recorder } from "../diagnostics/recorder.ts";
import type { Traffic } from "../protocol/traffic.ts";
import type { Place } from "../script/diagnostic.ts";
import type { LinkStatus, Update } from "./api.ts";
import { Changes } from "./changes.ts";
import { CutOffUpload } from "./cut-off-upload.ts";
import { LogWriter } from "./log-writer.ts";
import { Outbox } from "./outbox.ts";

/** What the feed tells a recording that is under way. */
export interface FolderRecording {
  heard(traffic: Traffic): void;
  linkIs(status: LinkStatus): void;
  /** Ends when all is written. A failure goes to the caller of `recordInto`. */
  stop(): Promise<void>;
}

/** What the page is told of one port, whatever is open on it: the link's status, the log and the recording. */
export class PageFeed {
  readonly outbox: Outbox;
  readonly changes = new Changes((changes) => this.outbox.status({ changes }));
  /** It outlasts its connection, so that even one that failed can be saved. */
  readonly recorder = new Recorder();
  /** The recording into a folder that is under way. */
  folderRecording: FolderRecording | undefined;
  /** The MACs by which the chosen module is known again. */
  macs: readonly string[] = [];
  readonly #log: LogWriter;
  readonly #upload = new CutOffUpload();
  #status: LinkStatus = { phase: "idle" };

  constructor(deliver: (update: Update) => Promise<void>, lastRowId: number, isCalm: () => boolean) {
    this.outbox = new Outbox(deliver, isCalm);
    this.#log = new LogWriter(lastRowId);
  }

  get status(): LinkStatus {
    return this.#status;
  }

  show(status: LinkStatus): void {
    this.#status = status.target ? { ...status, macs: this.macs } : status;
    this.outbox.status({ link: this.#upload.explain(this.#status) });
    this.changes.linkIs(status);
    this.folderRecording?.linkIs(status);
  }

  /** Adds a remark of the console's own to the log. */
  note(text: string, failed?: boolean): void {
    this.outbox.row(this.#log.note(text, failed));
  }

  /** `sourceOf` gives the line of a running script that sent it. */
  heard(traffic: Traffic, sourceOf?: () => Place | undefined): void {
    this.outbox.row(() => this.#log.row(traffic, sourceOf?.()));
    this.recorder.add(traffic);
    this.folderRecording?.heard(traffic);
    this.#upload.see(traffic, this.#status.target);
  }
}
