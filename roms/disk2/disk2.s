; The Disk II controller's boot ROM. It reads track 0, sector 0 to $0800 and enters $0801
; with X = slot * 16. It runs in any slot.
;
; Boot sectors depend on its shape as well as on what it does. They re-enter it at $Cn5C
; for more sectors, and use its table of nibbles. ProDOS's copies $Cn63-$CnEA to RAM, and
; overwrites seven bytes of the copy so that each way of failing leads to its own code.
; `+exit` marks the branches whose operands those bytes must be.

!source "roms/inc/layout.inc"
!source "roms/inc/monitor.inc"
!source "roms/inc/switches.inc"

BUFFER      = $26
SLOT        = $2B               ; times 16
SCRATCH     = $3C
SECTOR      = $3D
TRACK_FOUND = $40
TRACK       = $41
LOW_BITS    = $0300             ; 86 bytes, each with two bits of three data bytes
VALUES      = $02D6             ; + nibble: the six bits that it stands for
BOOT_SECTOR = $0800             ; its first byte is the number of sectors to load

LOW_COUNT   = 86
HALF_TRACKS = 80
STEP_DELAY  = 40                ; 4.5 ms
MARK_1      = $D5
MARK_2      = $AA
MARK_ADDRESS = $96
MARK_DATA   = $AD

ROM = $C600
!macro exit .offset {
        +here ROM + .offset - 1
}

        * = ROM

; The operands are a disk controller's signature.
        cpx #$20
        ldy #$00
        cpx #$03
        cpx #$3C

; Number the valid nibbles in order. One is valid if it has two adjacent ones below its
; top bit, and at most one pair of adjacent zeros.
        ldx #$96
nibble  tya
        sta VALUES,x
        stx SCRATCH
        txa
        asl
        and SCRATCH
        asl
        beq invalid
        txa
        lsr
        ora SCRATCH
        eor #$FF                ; a one for each pair of zeros
-       lsr
        beq valid
        bcc -
        dey
valid   iny
invalid inx
        bne nibble

        jsr IORTS
        tsx
        ldy #HALF_TRACKS
        lda STACK,x
        asl
        asl
        asl
        asl
        tax
        stx SLOT
        cmp DRIVE_1,x
        cmp MOTOR_ON,x

; Step outwards from wherever the head is. The last phase is 0, leaving X = SLOT. Its
; magnet stays on, as boot sectors are used to finding it.
step    cmp PHASE_OFF,x
        tya
        asl
        and #%00000110
        ora SLOT
        tax
        cmp PHASE_ON,x
        lda #STEP_DELAY
        jsr WAIT
        dey
        bpl step
        sta TRACK
        sta SECTOR
        sta BUFFER
        ldy #>BOOT_SECTOR
        sty BUFFER+1

; Reads SECTOR of TRACK to the page at BUFFER. X is SLOT.
        +run_on_to ROM + $5C
find_address
        clc
find_field                      ; the data field if carry is set
        php
next_nibble
        lda DISK_DATA,x
        bpl next_nibble

        +here ROM + $63
        cmp #MARK_1
        +exit $66
no_mark bne next_nibble
-       ldy DISK_DATA,x
        bpl -
        cpy #MARK_2
        bne no_mark
-       lda DISK_DATA,x
        bpl -
        plp
        bcc address_mark
        nop
        eor #MARK_DATA          ; zero starts the checksum
        +exit $7C
        bne find_address
        beq data_field
address_mark
        cmp #MARK_ADDRESS
        +exit $82
retry   bne find_address

; Volume, track and sector each come as their odd bits, then their even bits.
number  sta TRACK_FOUND
-       lda DISK_DATA,x
        bpl -
        sta SCRATCH
        rol SCRATCH
-       lda DISK_DATA,x
        bpl -
        and SCRATCH
        dey
        cpy #MARK_2 - 3
        bne number
        eor SECTOR
        +exit $9D
        bne find_address
        lda TRACK
        cmp TRACK_FOUND
        +exit $A3
        bne find_address
        +exit $A5
        beq find_field

; Each value is stored EORed with the one before. Some disks pass a nibble in 28 cycles,
; so these loops may take no longer.
data_field
        sty SCRATCH             ; MARK_2 is also -LOW_COUNT, the first index
-       ldy DISK_READ,x
        bpl -
        eor VALUES,y
        ldy SCRATCH
        sta LOW_BITS + LOW_COUNT - $100,y
        inc SCRATCH
        bne -
-       ldy DISK_READ,x
        bpl -
        eor VALUES,y
        ldy SCRATCH
        sta (BUFFER),y
        inc SCRATCH
        bne -
-       ldy DISK_READ,x
        bpl -
        cmp VALUES,y
        +run_on_to ROM + $D3
        +exit $D4
        bne retry

; Give each byte its two low bits, going round LOW_BITS three times.
        ldy #0
round   ldx #$100 - LOW_COUNT - 1
-       inx
        beq round
        lda (BUFFER),y
        lsr LOW_BITS + LOW_COUNT - $100,x
        rol
        lsr LOW_BITS + LOW_COUNT - $100,x
        rol
        sta (BUFFER),y
        iny
        bne -

        +here ROM + $EB
        ldx SLOT
        inc SECTOR
        inc BUFFER+1
        lda SECTOR
        cmp BOOT_SECTOR
        bcc retry               ; Z is clear too, so this goes on to find_address
        jmp BOOT_SECTOR + 1

        +at ROM + $FF
        !byte 0                 ; a Disk II, for which ProDOS has its own driver
