; Finding out what the machine is and what its slots hold.

; Bits of machine_id.
ID_II       = %00000000
ID_II_PLUS  = %01000000
ID_IIE      = %10000000
ID_IIC      = %10001000
ID_64K      = %00100000
ID_128K     = %00110000
ID_80_COLUMNS = %00000010
ID_CLOCK    = %00000001

OPCODE_JMP  = $4C
AUX_REPEAT  = $0C00             ; where a 1K card shows its zero page again

; Sets machine_id, all but the clock. Needs the ROM in.
identify_machine
        lda #ID_II | ID_64K
        ldx ROM_ID
        cpx #$38
        beq @known
        lda #ID_II_PLUS | ID_64K
        cpx #$06
        bne @known
        lda #ID_IIE | ID_64K
        ldx ROM_ID_2
        bne @aux
        lda #ID_IIC | ID_64K
@aux    sta machine_id
        jsr probe_aux_memory
        ora machine_id
@known  sta machine_id
        rts

; Out: A = the bits of machine_id for the IIe's auxiliary slot. A 1K card repeats every $400 bytes.
probe_aux_memory
        php
        sei
        sta ZERO_PAGE_AUX
        ldy #0
        ldx #3
@value  lda @patterns,x         ; an empty slot reads as whatever was last on the bus
        sta pointer
        eor #$FF
        sta pointer+1
        eor pointer
        cmp #$FF
        bne @done
        dex
        bpl @value
        ldy #ID_80_COLUMNS
        sta WRITE_AUX
        sta AUX_REPEAT+pointer
        sta WRITE_MAIN
        cmp pointer
        beq @done
        ldy #ID_80_COLUMNS | ID_128K
@done   sta ZERO_PAGE_MAIN
        plp
        tya
        rts
@patterns
        !byte $1E, $A5, $78, $C3

; Fills in the device tables. The list is searched from its end, so it is built as: floppies,
; other disks, the boot unit. A search then starts an empty drive only as a last resort.
probe_slots
        lda #<probe_floppy
        ldy #>probe_floppy
        jsr each_slot
        lda #<probe_card
        ldy #>probe_card
        jsr each_slot
        bit RELEASE_C800
        lda boot_unit
        sta last_unit
        ora boot_features
        bne list_unit

; Calls the routine at Y (high), A (low) with pointer at each slot's ROM and slot_unit set.
each_slot
        sta @call+1
        sty @call+2
        lda #0
        sta pointer
        lda #(>SLOT_ROMS) + 1
@slot   sta pointer+1
        asl
        asl
        asl
        asl
        sta slot_unit
@call   jsr $FFFF               ; patched above
        ldx pointer+1
        inx
        txa
        cmp #(>SLOT_ROMS) + 8
        bne @slot
        rts

; Enters unit A, with its features in the low bits, and its driver at slot_driver.
add_unit
        pha
        lsr
        lsr
        lsr
        and #%00011110
        tax
        lda slot_driver
        sta drivers,x
        lda slot_driver+1
        sta drivers+1,x
        pla
        tay
        eor boot_unit
        cmp #$10
        bcs @other
        sta boot_features
        rts
@other  tya
list_unit
        inc last_device
        ldx last_device
        sta units,x
        rts

; Out: Z set if the slot's bytes Y, Y - 2, ... match the signature that ends at offset X.
slot_matches
        lda (pointer),y
        cmp signatures,x
        bne @done
        dex
        dey
        dey
        bpl slot_matches
        lda #0
@done   rts

signatures
        !byte $20, $00, $03
DISK_SIGNATURE = * - signatures - 1
        !byte $08, $28, $58, $70
CLOCK_SIGNATURE = * - signatures - 1
        !byte $E0, $A0, $E0, $E0, $84, $84, $84, $C8 ; the first opcodes of roms/block
OUR_CARD_SIGNATURE = * - signatures - 1
OUR_CLOCK = $C1                 ; its last byte

; Out: carry clear if the slot has a disk controller; then A = its ROM_DRIVER byte, and Z from it.
slot_is_disk
        ldx #DISK_SIGNATURE
        ldy #5
        jsr slot_matches
        sec
        bne @done
        ldy #ROM_DRIVER
        lda (pointer),y
        cmp #$FF                ; a 13-sector controller
        tay
@done   rts

; Installs both drives, if the slot holds a Disk II controller.
probe_floppy
        jsr slot_is_disk
        bcs @done
        bne @done
        lda #<floppy_driver
        sta slot_driver
        lda #>floppy_driver
        sta slot_driver+1
        lda slot_unit
        ora #DRIVE_2
        jsr add_unit
        lda slot_unit
        jmp add_unit
@done   rts

probe_card
        jsr note_rom
        jsr slot_is_disk
        bcs probe_clock
        beq @done
        sta slot_driver
        lda pointer+1
        sta slot_driver+1
        ldx #OUR_CARD_SIGNATURE
        ldy #14
        jsr slot_matches
        bne @units
        lda pointer+1
        sta card_page
@units  ldy #ROM_FEATURES
        lda (pointer),y
        lsr
        lsr
        lsr
        lsr
        ora slot_unit
        pha
        and #%00000011          ; volumes, less one
        beq @first
        pla
        pha
        ora #DRIVE_2
        jsr add_unit
@first  pla
        jmp add_unit
@done   rts

probe_clock
        ldx #CLOCK_SIGNATURE
        ldy #6
        jsr slot_matches
        bne @done
        ldy #$FF
        lda (pointer),y
        cmp #OUR_CLOCK
        bne @done
        lda slot_unit
        sta clock_slot
        lda #OPCODE_JMP
        sta read_clock
        lda machine_id
        ora #ID_CLOCK
        sta machine_id
        jmp clock_driver
@done   rts

; Shifts the slot's bit into slots_with_rom. An empty slot shows the video's bytes, which vary.
note_rom
        ldy #0
        ldx #48
        lda (pointer),y
        cmp #$FF
        beq @empty
@look   cmp (pointer),y
        bne @empty
        dex
        bne @look
        ldy #5                  ; a blank screen is steady too, but has no other byte in it
@differ cmp (pointer),y
        sec
        bne @note
        dey
        bne @differ
@empty  clc
@note   ror slots_with_rom
        rts

slot_unit
        !byte 0
slot_driver
        !word 0
boot_features
        !byte 0
