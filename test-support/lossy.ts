/** Makes a simulator lose the events for which `isLost` holds, as an overrun UART does. */
export function loseEvents(simulator, isLost) {
  const emit = simulator.emit.bind(simulator);
  simulator.emit = (message) => isLost(message) || emit(message);
}
