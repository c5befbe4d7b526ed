import { ADC_INPUT } from "../../protocol/enums.ts";
import { hexBytes, integer, type Reader } from "../../protocol/readers.ts";
import { HOUR_MS } from "../../protocol/units.ts";
import { jobsOf } from "../jobs/declare.ts";
import { argument, flag, form, NO_INPUT, oneOfWords, option, optionalArgument, optionOr } from "../jobs/fields.ts";
import * as adc from "./adc.ts";
import * as clock from "./clock.ts";
import { clockTime } from "./clock-time.ts";
import * as i2c from "./i2c.ts";
import { carriesLink } from "./link-uart.ts";
import { duty, frequency } from "./pwm-plan.ts";
import * as spi from "./spi.ts";
import * as timers from "./timers.ts";
import * as uart from "./uart.ts";
import { describeUart } from "./uart-settings.ts";

const job = jobsOf("peripherals");

const adcInput: Reader<number> = (text, label) =>
  oneOfWords({ ...ADC_INPUT, supply: ADC_INPUT.vdddiv3 })(text.trim().replace(/^\d$/, "ch$&"), label);

const INPUT = argument(adcInput, "0 to 7, or supply for a third of the supply voltage");
const TIMER = optionOr("0", "0|1", integer(0, 1), "the timer");
const TIMER_CHANNEL = optionOr("0", "0-2", integer(0, 2), "the timer's channel");
const BUS = optionOr("0", "0|1", integer(0, 1), "the bus");
const ADDRESS = argument(i2c.i2cAddress, "the device's address in hex, without the read bit");
const UART = argument(integer(0, 1), "0 or 1");

export const readAdc = job(adc.readAdc, {
  help: "Read an analogue input once, in counts from 0 to 4095.",
  words: "adc analog voltage measure",
  needs: "identity",
  dependsOn: ["boot"],
  hazard: null,
  subcommand: { path: "adc read", input: form({ input: INPUT }, ({ input }) => input), examples: ["3", "supply"] },
});

export const sampleAdc = job(adc.sampleAdc, {
  help: "Read an analogue input again and again.",
  words: "adc analog voltage plot log",
  needs: "identity",
  dependsOn: ["boot"],
  hazard: null,
  subcommand: {
    path: "adc watch",
    input: form(
      { input: INPUT, every: optionOr("100", "ms", integer(0, HOUR_MS), "the time from one sample to the next") },
      ({ input, every }) => ({ input, everyMs: every }),
    ),
    examples: ["3 --every 250 --for 2"],
    untilStopped: true,
  },
});

export const startPwm = job(timers.startPwm, {
  help: "Start a square wave on a timer's channel. The channels of one timer share their frequency.",
  words: "pwm pulse duty dim led tone",
  needs: "identity",
  dependsOn: ["boot", "timers"],
  hazard: null,
  subcommand: {
    path: "pwm start",
    input: form(
      {
        frequency: argument(frequency, "in Hz, such as 440 or 2.5k"),
        duty: argument(duty, "the high part, in percent"),
        timer: TIMER,
        channel: TIMER_CHANNEL,
        location: optionOr("0", "0-6", integer(0, 6), "the timer's pin location"),
      },
      ({ frequency, duty, timer, ...where }) => ({ ...where, index: timer, hertz: frequency, percent: duty }),
    ),
    examples: ["1k 25", "50 7.5 --timer 1 --channel 2"],
  },
});

export const stopPwm = job(timers.stopPwm, {
  help: "Stop the square wave on a timer's channel.",
  words: "pwm off",
  needs: "identity",
  dependsOn: ["boot", "timers"],
  hazard: null,
  subcommand: {
    path: "pwm stop",
    input: form({ timer: TIMER, channel: TIMER_CHANNEL }, ({ timer, channel }) => ({ index: timer, channel })),
    examples: ["--channel 0"],
    after: ["pwm start 1k 25"],
  },
});

export const setSoftTimer = job(timers.setSoftTimer, {
  help: "Start or stop a software timer, which sends an event each time it runs out.",
  words: "soft timer tick interval",
  needs: "identity",
  dependsOn: ["boot", "timers"],
  hazard: null,
  subcommand: {
    path: "clock timer",
    input: form({
      ms: argument(integer(0, 0xffffffff), "the time in milliseconds; 0 stops the timer"),
      handle: optionOr("0", "number", integer(0, 255), "the number that its events carry"),
      once: flag("run out once, and do not repeat"),
    }),
    examples: ["1000 --handle 2 --once"],
  },
});

export const readClock = job(clock.readClock, {
  help: "Read the module's clock.",
  words: "rtc time date",
  needs: "identity",
  dependsOn: ["boot", "timers"],
  hazard: null,
  subcommand: { path: "clock get", input: NO_INPUT, examples: [""], after: ["clock set"] },
});

export const setClock = job(clock.setClock, {
  help: "Set the module's clock. It knows no time zone.",
  words: "rtc time date",
  needs: "identity",
  dependsOn: ["boot", "timers"],
  hazard: null,
  subcommand: {
    path: "clock set",
    input: form({ time: optionalArgument(clockTime, "without it, this computer's local time") }, ({ time }) => time),
    examples: ["", "2031-05-17T09:30:00"],
  },
});

export const setAlarm = job(clock.setAlarm, {
  help: "Set the alarm of the module's clock.",
  words: "rtc wake",
  needs: "identity",
  dependsOn: ["boot", "timers"],
  hazard: null,
  subcommand: {
    path: "clock alarm",
    input: form({ time: argument(clockTime, "such as 2031-05-17T09:30:00") }, ({ time }) => time),
    examples: ["2031-05-17T09:31:00"],
    after: ["clock set 2031-05-17T09:30:00"],
  },
});

export const stopClock = job(clock.stopClock, {
  help: "Stop the module's clock. This also clears its alarm.",
  words: "rtc off",
  needs: "identity",
  dependsOn: ["boot", "timers"],
  hazard: () => ({ title: "Stop the clock?", body: "The clock's time and its alarm are lost.", action: "Stop it" }),
  subcommand: { path: "clock stop", input: NO_INPUT, examples: ["--yes"] },
});

export const transferSpi = job(spi.transferSpi, {
  help: "Send bytes over SPI, and show those that come back.",
  words: "spi mosi miso",
  needs: "identity",
  dependsOn: ["boot", "buses"],
  hazard: null,
  subcommand: {
    path: "spi transfer",
    input: form({
      data: argument(hexBytes(1, 255), "in hex"),
      channel: optionOr("1", "0|1", integer(0, 1), "the bus"),
    }),
    examples: ["9f000000"],
  },
});

export const scanI2c = job(i2c.scanI2c, {
  help: "List the devices that answer on an I2C bus. It reads one byte from each address.",
  words: "i2c detect i2cdetect find sensor",
  needs: "identity",
  dependsOn: ["boot", "buses"],
  hazard: null,
  progressCounts: "addresses",
  subcommand: { path: "i2c scan", input: form({ channel: BUS }, ({ channel }) => channel), examples: [""] },
});

export const readI2c = job(i2c.readI2c, {
  help: "Read bytes from an I2C device.",
  words: "i2c register sensor eeprom",
  needs: "identity",
  dependsOn: ["boot", "buses"],
  hazard: null,
  subcommand: {
    path: "i2c read",
    input: form({
      address: ADDRESS,
      length: argument(integer(1, 255), "how many bytes"),
      first: option("hex", hexBytes(0, 255), "bytes to write first, such as a register's number"),
      channel: BUS,
    }),
    examples: ["0x50 4 --first 00"],
  },
});

export const writeI2c = job(i2c.writeI2c, {
  help: "Write bytes to an I2C device.",
  words: "i2c register sensor eeprom",
  needs: "identity",
  dependsOn: ["boot", "buses"],
  hazard: null,
  subcommand: {
    path: "i2c write",
    input: form({ address: ADDRESS, data: argument(hexBytes(0, 255), "in hex"), channel: BUS }),
    examples: ["0x50 00cafe"],
  },
});

export const readUart = job(uart.readUart, {
  help: "Read a UART's settings.",
  words: "uart baud rate serial parity",
  needs: "identity",
  dependsOn: ["boot", "buses"],
  hazard: null,
  subcommand: { path: "uart get", input: form({ uart: UART }, ({ uart }) => uart), examples: ["0"] },
});

export const configureUart = job(uart.configureUart, {
  help: "Change a UART's settings until the next reset.",
  words: "uart baud rate speed serial parity flow control",
  needs: "sync",
  dependsOn: ["boot", "buses"],
  hazard({ id, ...settings }, mirror, device) {
    const ours = carriesLink(mirror, device.link.serialSettings, id);
    const body = `UART ${id} ${ours === "yes" ? "carries" : "may carry"} this console's link. The console follows it to ${describeUart(settings)} by opening the port again, and forgets the samples and pin settings that it shows. If the adapter cannot follow, press the module's reset button.`;
    return ours !== "no" && { title: "Change the console's own link?", body, action: "Change it" };
  },
  subcommand: {
    path: "uart set",
    input: form(
      {
        uart: UART,
        rate: argument(integer(9600, 6_000_000), "the baud rate"),
        dataBits: optionOr("8", "8|9", integer(8, 9), "the data bits"),
        parity: optionOr("none", "kind", oneOfWords({ none: "none", even: "even", odd: "odd" }), "none, even or odd"),
        stopBits: optionOr("1", "1|2", integer(1, 2), "the stop bits"),
        flow: optionOr(
          "none",
          "kind",
          oneOfWords({ none: "none", rtscts: "RTS/CTS", rts: "RTS" }),
          "none, rtscts or rts",
        ),
      },
      ({ uart, ...settings }) => ({ ...settings, id: uart }),
    ),
    examples: ["0 921600 --yes"],
  },
});
