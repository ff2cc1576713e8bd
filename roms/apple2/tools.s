; The monitor's tools for an Apple II or II Plus, as a card's ROM at $C800.

IS_IIE   = 0
IS_65C02 = 0

!source "roms/inc/layout.inc"
!source "roms/inc/keys.inc"
!source "roms/inc/monitor.inc"
!source "roms/inc/switches.inc"
!source "roms/apple2/basic/entries.inc"
!source "roms/apple2/tools/tools.inc"

        * = TOOLS
!source "roms/apple2/tools/tools.s"
!source "roms/apple2/tools/disassembler.s"
!source "roms/apple2/tools/opcodes.s"
!source "roms/apple2/tools/probe.s"
        +at $D000
