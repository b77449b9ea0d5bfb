version: 1
sources:
  rtc: { irq: 32 }
hardware:
  - { at: 1h, trigger: rtc }
