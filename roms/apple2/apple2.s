; Firmware for the Apple II. Unlike the original, it starts a disk by itself.

IS_IIE      = 0
IS_65C02    = 0
HAS_BASIC   = 0
VERSION_ID  = $38
REVISION_ID = $60

        * = $D000
!source "roms/apple2/firmware.s"
