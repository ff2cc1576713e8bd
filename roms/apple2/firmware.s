; The firmware of the Apple II family, in address order. Each model's file sets
; IS_IIE, IS_65C02, HAS_BASIC and its ID bytes, then includes this one.
;
; Software copies $F800-$FFFF to the language card and calls it there, so the text,
; keyboard and lo-res routines use nothing in $D000-$F7FF. Their bodies fill the gaps
; between the fixed entry points.

!source "roms/inc/layout.inc"
!source "roms/inc/keys.inc"
!source "roms/inc/monitor.inc"
!source "roms/inc/switches.inc"
!source "roms/apple2/basic/entries.inc"
!source "roms/apple2/tools/tools.inc"

ROWS    = 24
COLUMNS = 40

; Hands a screen routine over to the 80-column firmware while that display is on.
!macro if_wide .routine {
        bit RD80VID
        bpl .narrow
        jmp .routine
.narrow
}

; Jumps to code below $F800, which a copy in the language card lacks.
!macro jump_low .routine {
        bit READ_ROM
        jmp .routine
}

; Tables of the text rows' addresses. Eight spare rows keep a wild CV on the page.
!macro row_low_bytes {
        !for .row, 0, 31 { !byte <((.row & 7) * $80 + ((.row >> 3) % 3) * COLUMNS) }
}
!macro row_high_bytes {
        !for .row, 0, 31 { !byte >(TEXT + (.row & 7) * $80) }
}

!if IS_IIE {
        +at TOOLS
        !source "roms/apple2/tools/tools.s"
        +at $C300
        !source "roms/apple2/slot3.s"
        +at $C400
        !source "roms/apple2/tools/opcodes.s"
        +at $C800
        !source "roms/apple2/wide_io.s"
        !source "roms/apple2/wide_screen.s"
        !if IS_65C02 { !source "roms/apple2/banked_irq.s" }
        !source "roms/apple2/tools/disassembler.s"
        !source "roms/apple2/tools/probe.s"
}
        +at $D000
!if HAS_BASIC {
        !source "roms/apple2/basic/basic.inc"
} else {
        !source "roms/apple2/no_basic.s"
}
        +here $F800
!source "roms/apple2/lores.s"
!source "roms/apple2/scroll.s"
!source "roms/apple2/interrupts.s"
!source "roms/apple2/screen.s"
!source "roms/apple2/input.s"
!source "roms/apple2/output.s"
!source "roms/apple2/services.s"
        +at $FFFA
        !word NMI, RESET
        !if IS_65C02 { !word interrupt_entry } else { !word IRQ }
