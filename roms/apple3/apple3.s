; The Apple ///'s boot ROM. It has no monitor and no self-test. SOS does all its floppy I/O through
; the entry points here, with X = $60.

!source "roms/inc/layout.inc"
!source "roms/inc/apple3.inc"
!source "roms/inc/ata.inc"
!source "sysfiles/kernel/disk2/disk2.inc"

ZERO_PAGE       = $FFD0
ENVIRONMENT     = $FFDF
BANK            = $FFEF
VIA_D           = $FFD0
VIA_E           = $FFE0
VIA_DIRECTION_B = 2
VIA_DIRECTION_A = 3
VIA_TIMER_2     = 8
RAMP_RUNNING    = $C066
ENV_1_MHZ       = %10000000
ENV_BOOT        = %01110111     ; 2 MHz, I/O, screen, Reset key, true stack, ROM
NMI_JUMP        = $FFCA         ; RAM, where SOS puts its jumps
IRQ_JUMP        = $FFCD

FLOPPY_SLOT     = $60
CARD_SLOT       = $10

; The zero page that callers know.
slot            = $81           ; x 16
drive           = $82
buffer          = $85
command         = $87
irq_masked      = $8B           ; bit 7: the caller does not want interrupts
seek_at         = $8C
gcr_sum         = $96
gcr_address     = $97           ; 4
elapsed         = $99           ; 2, in units of 100 microseconds
gcr_data        = $9B           ; may be an extended pointer

; Ours. Under SOS only seek_to is touched.
last_drive      = $83
track           = $8D
sector          = $8E
retries         = $90
recalibrations  = $91
seek_to         = $9E
glyph_code      = $A0
glyph_rows      = $A1           ; 8
glyph_place     = $A9
glyph_hole      = $AA
glyph_source    = $AC

seek_slot       = slot
GCR_BUFFER      = $0200
GCR_SLOT        = FLOPPY_SLOT

* = $F000
!source "roms/apple3/boot.s"

; Reads the data field after the address field just read. Out: carry set if it failed; V clear.
        +at $F148
        jsr gcr_read_data
; Lets interrupts in again if the caller had them. Keeps the carry, and clears V.
field_done
        bit irq_masked
        bmi @masked
        cli
@masked clv
        rts

; Reads the next address field. Out: gcr_address, with interrupts masked; or carry set.
        +at $F1B9
        ldy #0                  ; SOS knows a usable ROM by this opcode
        sei
        jsr gcr_read_address
        bcs field_done
        rts

; Writes the data field after the address field just read.
; Out: carry set if the disk is write-protected; V clear.
        +at $F216
        jsr gcr_write_data
        jmp field_done

; Prepares 256 bytes at gcr_data for writing. Out: 1 MHz.
        +at $F2C4
        jsr gcr_encode
        jmp slow_down

; Turns the data field just read into 256 bytes at gcr_data. Out: 1 MHz; carry clear.
        +at $F30F
        lda ENVIRONMENT
        and #$FF - ENV_1_MHZ
        sta ENVIRONMENT
        jsr gcr_decode
; Out: X = $60; carry clear.
slow_down
        lda #ENV_1_MHZ
        ora ENVIRONMENT
        sta ENVIRONMENT
        ldx #FLOPPY_SLOT
        clc
        rts

; Moves the head from half-track seek_at to half-track A, and adds the time to `elapsed`.
        +at $F400
!source "sysfiles/kernel/disk2/seek.s"

; Waits A x 100 microseconds (0 is 256), and adds that to `elapsed`. Keeps Y.
        +at $F456
seek_wait
        ldx #16
@spin   dex
        bne @spin
        sec
        sbc #1
        inc elapsed
        bne @counted
        inc elapsed+1
@counted
        tax
        bne seek_wait
        rts

        +at $F479
        jmp block_io

; Starts VIA D's timer 2 from high byte A, then (at $F4AB) waits for the joystick ramp to end.
; Out: A (high), Y (low) = the timer's count, with N set from A; carry clear.
        +at $F4A8
        sta VIA_D+VIA_TIMER_2+1
        +here $F4AB
@ramp   bit RAMP_RUNNING
        bmi @ramp
@count  lda VIA_D+VIA_TIMER_2+1
        ldy VIA_D+VIA_TIMER_2
        cmp VIA_D+VIA_TIMER_2+1
        bne @count              ; it borrowed while being read
        ora #0
        clc
        rts

        +at $F500
!source "sysfiles/kernel/disk2/gcr.s"
!source "roms/apple3/blocks.s"
!source "roms/apple3/glyphs.s"

        +at $FFFA
        !word NMI_JUMP, reset, IRQ_JUMP
