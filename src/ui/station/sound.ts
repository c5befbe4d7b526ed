/** A pass rises and is short, and anything else falls and is long, so that they differ across a noisy room. */
const TUNES = {
  good: { hertz: [880, 1320], seconds: 0.1, wave: "sine" },
  bad: { hertz: [330, 220], seconds: 0.3, wave: "square" },
} as const;

let audio: AudioContext | undefined;

export function sound(kind: keyof typeof TUNES): void {
  audio ??= new AudioContext();
  const { hertz, seconds, wave } = TUNES[kind];
  const [start, tone] = [audio.currentTime, new OscillatorNode(audio, { type: wave })];
  for (const [index, pitch] of hertz.entries()) tone.frequency.setValueAtTime(pitch, start + index * seconds);
  tone.connect(new GainNode(audio, { gain: 0.2 })).connect(audio.destination);
  tone.start(start);
  tone.stop(start + hertz.length * seconds);
}
