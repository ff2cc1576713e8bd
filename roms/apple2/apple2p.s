; Firmware for the Apple II+.

IS_IIE      = 0
IS_65C02    = 0
HAS_BASIC   = 1
VERSION_ID  = $EA
REVISION_ID = $EA

        * = $D000
!source "roms/apple2/firmware.s"
