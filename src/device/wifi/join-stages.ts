export const JOIN_STAGES = {
  radio: "Starting the radio",
  password: "Setting the password",
  associate: "Finding the network and signing in",
  address: "Getting an address",
} as const;

export interface JoinProgress {
  stage: keyof typeof JOIN_STAGES;
  /** How often signing in has failed and been tried again. */
  retries?: number;
}

export const WPS_STAGES = {
  radio: JOIN_STAGES.radio,
  button: "Waiting for the router's button",
  join: "Joining its network",
} as const;

export type WpsStage = keyof typeof WPS_STAGES;
