; Firmware for the Apple IIe.

IS_IIE      = 1
IS_65C02    = 0
HAS_BASIC   = 1
VERSION_ID  = $06
REVISION_ID = $EA

        * = $C000
!source "roms/apple2/firmware.s"
