version: "@VERSION@"
description: Estimates the parameters of a diffusion process from a board's own sensors
license: MIT OR Apache-2.0
targets: [esp32c2, esp32c3, esp32c5, esp32c6, esp32c61, esp32h2, esp32p4]
