; The Disk II block driver. A disk that cannot be read gives an I/O error in about a second.

; Retries are spent on address fields: one for a wrong sector, more when none is found.
RETRIES         = 48
COST_OF_SILENCE = 6
FARTHEST_HEAD   = 80            ; half-tracks
SPIN_UP_WAITS   = 20            ; of 25 ms

; Takes a block driver's arguments. Out: carry set and A = error, or A = 0.
floppy_driver
        cld                     ; programs know the kernel's bank by this first byte
        lda DRIVER_COMMAND
        beq floppy_status
        cmp #BLOCK_WRITE + 1
        bcs floppy_refuse
        lda DRIVER_BLOCK
        cmp #<DISK_BLOCKS
        lda DRIVER_BLOCK+1
        sbc #>DISK_BLOCKS
        bcs floppy_refuse
        jsr floppy_start
        bcs @turning
        lda DRIVER_COMMAND      ; a read checks itself, but a write needs the full speed
        cmp #BLOCK_WRITE
        bne @turning
        ldy #SPIN_UP_WAITS
@spin   lda #250
        jsr seek_wait
        dey
        bne @spin
@turning
        lda DRIVER_BLOCK+1      ; eight blocks a track
        lsr
        lda DRIVER_BLOCK
        ror
        lsr
        lsr
        sta floppy_track
        lda DRIVER_BLOCK
        and #7
        tay
        lda @first_sectors,y
        jsr floppy_sector_io
        bcs floppy_stop
        inc DRIVER_BUFFER+1
        lda floppy_sector
        ora #2
        jsr floppy_sector_io
        dec DRIVER_BUFFER+1
        jmp floppy_stop
@first_sectors
        !byte 0, 4, 8, 12, 1, 5, 9, 13

floppy_refuse
        lda #ERR_IO
        sec
        rts

; Out: also X and Y = the size in blocks.
floppy_status
        jsr floppy_start
        lda DISK_LOAD,x
        lda DISK_READ,x
        and #$80
        beq @writable
        lda #ERR_PROTECTED
@writable
        ldy DISK_SHIFT,x
        jsr floppy_stop
        ldx #<DISK_BLOCKS
        ldy #>DISK_BLOCKS
        rts

; Lets the motor run down. In: A = error or 0. Out: the same, with carry set for an error.
floppy_stop
        pha
        lda DRIVER_UNIT
        jsr device_of_unit
        tay
        lda seek_at
        sta floppy_heads,y
        ldx seek_slot
        lda DISK_MOTOR_OFF,x
        pla
        cmp #1
        rts

; Selects and starts the drive. Out: X = slot x 16; carry set if it was turning already.
floppy_start
        lda DRIVER_UNIT
        and #DRIVE_2 | SLOT_BITS
        pha
        jsr floppy_is_turning
        pla
        php
        sta floppy_unit
        pha
        and #SLOT_BITS
        sta seek_slot
        sta gcr_slot_write_lows
        sta gcr_slot_write_tops
        tax
        ora #<DISK_SHIFT
        sta gcr_slot_read_lows
        sta gcr_slot_read_tops
        pla
        jsr device_of_unit
        tay
        lda floppy_heads,y
        sta seek_at
        cpy #DRIVE_2 / 16
        txa
        adc #0
        tay
        lda DISK_DRIVE_1,y
        lda DISK_READ,x
        ; A boot ROM or another driver may have left a magnet on.
        !for .phase, 0, 3 { lda DISK_PHASE_OFF + 2 * .phase,x }
        lda DISK_MOTOR_ON,x
        plp
        rts

; Waits A x 100 microseconds. Keeps Y.
seek_wait
        ldx #19
@inner  dex
        bne @inner
        sec
        sbc #1
        bne seek_wait
        rts

        !align 255, 0, 0
!source "sysfiles/kernel/disk2/gcr.s"

; Out: carry set if unit A is the drive used last and its data latch is still changing.
floppy_is_turning
        cmp floppy_unit
        bne @still
        and #SLOT_BITS
        tax
        ldy #16
        lda DISK_SHIFT,x
@look   cmp DISK_SHIFT,x
        sec
        bne @done
        dey
        bne @look
@still  clc
@done   rts

; Reads or writes physical sector A of floppy_track. Out: carry set and A = error, or A = 0.
floppy_sector_io
        sta floppy_sector
        lda DRIVER_COMMAND
        cmp #BLOCK_WRITE
        bne @begin
        jsr gcr_encode
@begin  lda #1
        sta floppy_resets
@restart
        lda #RETRIES
        sta floppy_retries
@seek   lda floppy_track
        asl
        jsr seek
        php
        sei
        jsr gcr_read_address
        lda #COST_OF_SILENCE
        bcs @retry
        lda gcr_address+2
        cmp floppy_track
        bne @wrong_track
        lda gcr_address+1
        cmp floppy_sector
        bne @other
        lda DRIVER_COMMAND
        cmp #BLOCK_WRITE
        beq @write
        jsr gcr_read_data
        bcs @other
        plp
        jsr gcr_decode
        lda #0
        clc
        rts
@write  jsr gcr_write_data
        lda #0
        bcc @written
        lda #ERR_PROTECTED
@written
        plp
        cmp #1
        rts
@wrong_track
        cmp #FARTHEST_HEAD / 2  ; the disk knows better where the head is
        bcs @other
        asl
        sta seek_at
        lda #COST_OF_SILENCE
        bne @retry
@other  lda #1
@retry  plp
        eor #$FF
        sec
        adc floppy_retries
        sta floppy_retries
        bcs @seek
        dec floppy_resets
        bmi @failed
        lda #FARTHEST_HEAD      ; run the head to its stop and count from there
        sta seek_at
        lda #0
        jsr seek
        jmp @restart
@failed jmp floppy_refuse
