; The boot block of `plasmabox --basic`: starts the ROM's BASIC, and has Reset go back to it.

!source "roms/inc/monitor.inc"

        * = $0800
        !byte 1                 ; sectors for a Disk II ROM to read at a time
        lda #<BASIC2
        sta SOFTEV
        lda #>BASIC2
        sta SOFTEV+1
        eor #$A5
        sta PWREDUP
        jmp BASIC
