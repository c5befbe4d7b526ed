/** What a caller hands to a procedure, in order to stop it and to follow it. */
export interface Job<Progress = never> {
  signal?: AbortSignal;
  progress?: (progress: Progress) => void;
}

/** Progress in bytes. */
export interface Transfer {
  done: number;
  total: number;
}
