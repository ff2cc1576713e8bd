; Firmware for the enhanced Apple IIe.

IS_IIE      = 1
IS_65C02    = 1
HAS_BASIC   = 1
VERSION_ID  = $06
REVISION_ID = $E0

        * = $C000
!source "roms/apple2/firmware.s"
