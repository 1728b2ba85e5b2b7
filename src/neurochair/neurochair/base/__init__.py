"""The chair's base: the serial protocol of its microcontroller, the driver, and an emulator."""
