; Block 0 of a ProDOS volume: loads the file PRODOS at $2000 and starts it, with the unit in $43.
; A block device's firmware brings all of this block; a Disk II ROM brings only the first half.

!source "sysfiles/kernel/fs/format.inc"
!source "sysfiles/kernel/disk2/disk2.inc"
!source "sysfiles/kernel/prodos/system.inc"

; A Disk II ROM's sector reader, which ends by jumping to $0801.
ROM_READ_SECTOR = $5C
rom_buffer      = $26
rom_slot        = $2B
rom_sector      = $3D
rom_track       = $41

reader          = $48           ; 2: the entry in the slot's ROM
entry           = $4A           ; 2
blocks_left     = $4C
index_at        = $4D
load_page       = $4E

DIRECTORY_BUFFER = $0C00
INDEX_BUFFER    = $0E00
OPCODE_RTS      = $60

* = $0800
        !byte 1                 ; sectors for a Disk II ROM to read at a time
start   stx DRIVER_UNIT
        txa
        and #SLOT_BITS
        sta rom_slot
        lsr
        lsr
        lsr
        lsr
        ora #>SLOT_ROMS
        sta reader+1
        ldy #0
        sty reader
        sty DRIVER_BUFFER
        dey                     ; ROM_DRIVER
        lda (reader),y
        sta is_block_device
        bne @found
        lda #OPCODE_RTS         ; so that the sector reader returns
        sta start
        ldx rom_slot
        lda DISK_PHASE_OFF,x    ; Apple's ROM leaves magnet 0 on, which would hold the head
        lda #ROM_READ_SECTOR
        sta reader
        lda #0
        sta rom_track
        sta rom_buffer
        lda #>$0900
        sta rom_buffer+1
        lda #2                  ; the physical sector with this block's second half
        jsr read_sector
        lda #ROM_READ_SECTOR
@found  sta reader
        jmp load_kernel

is_block_device
        !byte 0
half_track
        !byte 0

; Reads physical sector A of rom_track to rom_buffer, which moves on a page.
read_sector
        sta rom_sector
        ldx rom_slot
call_reader
        jmp (reader)

!if * > $0900 { !error "a Disk II ROM loads only one page" }

; Reads block X (high), A (low) to page Y.
read_block
        sty DRIVER_BUFFER+1
        sty rom_buffer+1
        sta DRIVER_BLOCK
        stx DRIVER_BLOCK+1
        ldy is_block_device
        beq @floppy
        lda #BLOCK_READ
        sta DRIVER_COMMAND
        jsr call_reader
        bcc @done
        ldx #unreadable - messages
        jmp give_up
@floppy cpx #1                  ; eight blocks a track
        ror
        lsr
        lsr
        sta rom_track
        jsr seek_track
        lda DRIVER_BLOCK        ; they start at sectors 0, 4, 8, 12, 1, 5, 9, 13
        and #7
        cmp #4
        and #3
        php
        asl
        plp
        rol
        pha
        jsr read_sector
        pla
        ora #2
        bne read_sector
@done   rts

; Moves the head to rom_track.
seek_track
        lda rom_track
        asl
        cmp half_track
        beq @done
        inc half_track
        bcs @step
        dec half_track
        dec half_track
@step   lda half_track
        and #3
        asl
        ora rom_slot
        tax
        lda DISK_PHASE_ON,x
        lda #12                 ; 15 ms
@wait   dey
        bne @wait
        sec
        sbc #1
        bne @wait
        lda DISK_PHASE_OFF,x
        jmp seek_track
@done   rts

load_kernel
        jsr find_kernel
        ldy #>SYSTEM_START
@block  sty load_page
        jsr load_block
        php
        jsr next_page
        plp
        bpl @block
        jsr stop_motor
        jmp SYSTEM_START

!source "sysfiles/kernel/boot_file.s"

; Out: Y = the page for the next block. A Disk II ROM reads back what it stores, so it cannot
; load into the language card.
next_page
        ldy load_page
        iny
        iny
        cpy HEADER_FROM
        bne @done
        lda is_block_device
        beq @done
        lda HEADER_MARK_AT
        cmp #<KERNEL_MARK
        bne @done
        lda HEADER_MARK_AT+1
        eor #>KERNEL_MARK
        bne @done
        sta HEADER_FROM
        bit CARD_FILL_1
        bit CARD_FILL_1
        ldy HEADER_TO
@done   rts

; Turns the motor off, if the boot device is a floppy. Keeps X.
stop_motor
        lda is_block_device
        bne @done
        ldy rom_slot
        lda DISK_MOTOR_OFF,y
@done   rts

; Shows the message at offset X and waits for ever.
give_up
        jsr stop_motor
        txa
        pha
        jsr HOME
        pla
        tax
@letter lda messages,x
        beq @wait
        ora #$80
        jsr COUT
        inx
        bne @letter
@wait   jsr RDKEY
        jmp @wait

kernel_name
        !byte SAPLING * 16 + 6
        !text "PRODOS"
kernel_name_end

messages
no_kernel
        !text "THIS DISK WILL NOT BOOT: NO PRODOS FILE", 13, 0
unreadable
        !text "THIS DISK WILL NOT BOOT: READ ERROR", 13, 0

!if * > $0A00 { !error "the boot block is too long" }
        !fill $0A00 - *, 0
