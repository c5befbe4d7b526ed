import {
  agree,
  button,
  card,
  connectSimulator,
  download,
  expect,
  openPanel,
  switchFault,
  test,
} from "../support/console.ts";

test("GPIO drives a pin, logs a button's interrupt, and explains a pin that the debugger has", async ({ page }) => {
  await connectSimulator(page, "GPIO");
  await page.getByLabel("Mode", { exact: true }).selectOption("Output, low");
  await button(page, "Set mode").click();
  await agree(page, "Drive it");
  await button(page, "Write high").click();
  await button(page, "PA0: Output, high; high").press("ArrowRight");
  await card(page, "Pin PA1").getByLabel("Mode", { exact: true }).selectOption("Input, pull-up");
  await button(page, "Set mode").click();
  await page.getByLabel("Interrupt on").selectOption("Falling edge");
  await button(page, "Set interrupt").click();
  await expect(button(page, "PA1: Input, pull-up; high; interrupt")).toBeVisible();
  await openPanel(page, "Simulator");
  await button(page, "Press its button").click();
  await openPanel(page, "GPIO");
  await expect(card(page, "Interrupts")).toContainText(/PA1\d+\.\d{3} s/);
  await button(page, "Read all pins").click();
  await button(page, "PF0: mode unknown; low").click();
  await button(page, "Set mode").click();
  await expect(page.getByRole("alert")).toContainText("belongs to the debug interface");
});

test("Peripherals samples, exports, drives the buses, names failures and follows its own UART", async ({ page }) => {
  await connectSimulator(page, "Peripherals");
  const [adc, pwm, clock, i2c, spi, uart] = ["ADC", "PWM", "Clock", "I2C", "SPI", "UART"].map((name) =>
    card(page, name),
  );
  await pwm.getByLabel("Frequency").fill(" 7 kHz ");
  await button(pwm, "Start").click();
  await expect(pwm).toContainText("7000.146 Hz, 50.007 %");
  await button(card(page, "Timers"), "Start").click();
  await expect(card(page, "Timers")).toContainText("every 1000 ms");
  await clock.getByLabel("Alarm at").fill("2031-02-30 10:00");
  await button(clock, "Set alarm").click();
  await expect(clock.getByLabel("Alarm at")).toHaveAccessibleDescription(/Alarm at must be a time that exists/);
  await button(clock, "Set from host").click();
  await expect(clock).toContainText(/As last read20\d\d-/);
  await spi.getByLabel("Bytes to send").fill("0x9f 01 02");
  await button(spi, "Transfer").click();
  await expect(spi).toContainText("ff 9f 01");
  await button(adc, "Sample").click();
  await button(i2c, "Scan the bus").click();
  await i2c.getByLabel("Address").fill("21");
  await button(i2c, "Read").click();
  await expect(i2c.getByRole("alert")).toContainText("No I2C device answered");
  await button(i2c, "0x48").click();
  await i2c.getByLabel("Bytes to write").fill("00");
  await i2c.getByLabel("Count to read").fill("2");
  await button(i2c, "Read").click();
  await expect(i2c).toContainText("17 80");

  await openPanel(page, "Simulator");
  await page.getByLabel("Analogue level").fill("3550");
  await openPanel(page, "Peripherals");
  await expect(adc).toContainText(/35\d\d counts/);
  await button(adc, "Stop").click();
  expect(String(await download(page, button(adc, "Export CSV")))).toMatch(
    /time,input,counts\r\n.*Z,ch0,20\d\d\r\n.*,ch0,35\d\d\r\n$/s,
  );

  await uart.getByLabel("Baud rate").fill("460800");
  await uart.getByLabel("Parity").selectOption("Odd");
  await button(uart, "Apply").click();
  await agree(page, "Change it");
  await expect(uart).toContainText("461538 8O1 this link");
  await openPanel(page, "Overview");
  await expect(card(page, "Module")).toContainText("460800 8O1");
  await button(page, "Reset").click();
  await agree(page, "Reset");
  await expect(card(page, "Module")).toContainText("115200 8N1");
});

test("System stores a MAC, shows a crash in words, and gets a sleeping module back", async ({ page }) => {
  await connectSimulator(page, "System");
  await page.getByLabel("New MAC").fill(" 02-00-00-00-00-07 ");
  await button(page, "Store").click();
  await agree(page, "Replace");
  await expect(card(page, "MAC address")).toContainText("after a reset");
  await switchFault(page, "crash", "System");
  await button(page, "Say hello").click();
  await expect(page.getByRole("alert")).toContainText("restarted");
  await expect(card(page, "Last exception")).toContainText("restarted by itself");
  await expect(card(page, "Version")).toContainText(/02:00:00:00:00:07.*1\.2 build 100/);
  await page.getByLabel("Deepest state").selectOption("3");
  await button(page, "Apply").click();
  await agree(page, "Sleep");
  await button(page, "Keep awake").click();
  await expect(card(page, "Power saving")).toContainText("Move the wake-up pin now");
  await openPanel(page, "Simulator");
  await button(page, "Move the wake-up pin").click();
  await openPanel(page, "System");
  await expect(card(page, "Power saving")).toContainText("as last set here0: always awake");
});
