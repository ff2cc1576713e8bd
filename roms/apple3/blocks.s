; Whole blocks, for boot blocks and for our kernel.

; Retries are spent on address fields: one for a wrong sector, more for none or a wrong track.
RETRIES         = 48
COST_OF_SILENCE = 4
FARTHEST_HEAD   = 80            ; half-tracks
SPIN_UP_WAITS   = 20            ; of 25 ms
CARD            = $C088 + CARD_SLOT
CARD_DATA_HIGH  = $C080 + CARD_SLOT

; Reads or writes block X (high), A (low) of `drive`, as `command` says. The bytes at `buffer` move
; through gcr_data, whose X-byte is the caller's affair. The block card can only be read.
; Out: carry set and A = error, or A = 0; X = 0. Keeps the speed and the interrupt mask.
block_io
        tay
        lda buffer
        sta gcr_data
        lda buffer+1
        sta gcr_data+1
        php
        sei
        lda ENVIRONMENT
        pha
        ora #ENV_1_MHZ
        sta ENVIRONMENT
        jsr @transfer
        tay
        pla
        sta ENVIRONMENT
        plp
        ldx #0
        tya
        cmp #1
        rts
@transfer
        lda slot
        cmp #FLOPPY_SLOT
        beq floppy_block

; Reads block X (high), Y (low) of the card's first drive. Out: A = error or 0.
card_block
        lda command
        cmp #DRIVER_READ
        bne io_error
        lda #ATA_MASTER
        sta CARD+ATA_SELECT
        sty CARD+ATA_LBA0
        stx CARD+ATA_LBA1
        cpy CARD+ATA_LBA0       ; an empty slot remembers nothing
        bne no_device
        ldy #0
        sty CARD+ATA_LBA2
        iny
        sty CARD+ATA_COUNT
        lda #ATA_READ
        sta CARD+ATA_STATUS
        ldx #0
@busy   lda CARD+ATA_STATUS
        bpl @answered
        inx
        bne @busy
        iny
        bne @busy
        beq no_device
@answered
        and #ATA_READY | ATA_REQUEST | ATA_FAILED
        cmp #ATA_READY | ATA_REQUEST
        bne io_error
        ldx #2
        ldy #0
@word   lda CARD+ATA_DATA
        sta (gcr_data),y
        iny
        lda CARD_DATA_HIGH
        sta (gcr_data),y
        iny
        bne @word
        inc gcr_data+1
        dex
        bne @word
        txa
        rts

no_device
        lda #DRIVER_NO_DEVICE
        rts
io_error
        lda #DRIVER_IO_ERROR
        rts

; Moves block X (high), Y (low) of a floppy. Out: A = error or 0.
floppy_block
        cpy #<DISK_BLOCKS
        txa
        sbc #>DISK_BLOCKS
        bcs io_error
        cpx #1                  ; eight blocks a track
        tya
        ror
        lsr
        lsr
        sta track
        tya
        and #7
        tay
        lda @first_sectors,y
        sta sector
        jsr start_drive
        bne @stop
        jsr move_sector
        bne @stop
        inc gcr_data+1
        inc sector
        inc sector
        jsr move_sector
@stop   bit DISK_MOTOR_OFF+FLOPPY_SLOT
        lsr seek_at             ; SOS's loader takes the whole track from here
        rts
@first_sectors
        !byte 0, 4, 8, 12, 1, 5, 9, 13

; Selects and starts `drive`. Out: A = error or 0, with Z set from it.
start_drive
        ldx #0                  ; 1 for an external drive
        lda drive
        and #1
        tay
        lda DRIVE_NUMBER_0,y
        lda drive
        beq @chain
        inx
@chain  lsr
        tay
        lda DRIVE_NUMBER_1,y
        lda INTERNAL_STOP,x
        lda DISK_DRIVE_1+FLOPPY_SLOT,x
        bit DISK_READ+FLOPPY_SLOT
        jsr is_turning
        lda drive
        bcs @known
        ldx #$FF                ; it is starting from rest
        stx last_drive
@known  bit DISK_MOTOR_ON+FLOPPY_SLOT
        jsr is_turning
        bcs @flows
        bit DISK_PHASE_ON+FLOPPY_SLOT+2 ; a changed disk is silent until phase 1 is pulsed
        bit DISK_PHASE_OFF+FLOPPY_SLOT+2
        jsr is_turning
        bcc no_device
@flows  cmp last_drive
        sta last_drive
        beq @ready
        lda command             ; a read checks itself, but a write needs the full speed
        cmp #DRIVER_WRITE
        bne @ready
        ldy #SPIN_UP_WAITS
@spin   lda #250
        jsr seek_wait
        dey
        bne @spin
@ready  lda #0
        rts

; Out: carry set if the data latch is changing. Keeps A.
is_turning
        ldy #0
        ldx DISK_SHIFT+FLOPPY_SLOT
@look   cpx DISK_SHIFT+FLOPPY_SLOT
        sec
        bne @done
        iny
        bne @look
        clc
@done   rts

; Moves `sector` of `track`. It learns where the head is from the disk, so it has nothing to
; remember for each drive. Out: A = error or 0, with Z set from it.
move_sector
        lda command
        cmp #DRIVER_WRITE
        bne @begin
        jsr gcr_encode
@begin  lda #1
        sta recalibrations
        bne @restart
@home   dec recalibrations
        bmi @failed
        lda #FARTHEST_HEAD      ; run the head to its stop and count from there
        sta seek_at
        lda #0
        jsr seek
        lda track
        asl
        jsr seek
@restart
        lda #RETRIES
@allow  sta retries
@field  ldx #FLOPPY_SLOT
        jsr gcr_read_address
        bcs @silence
        lda gcr_address+2
        asl
        sta seek_at
        ror
        cmp track
        bne @wrong_track
        lda gcr_address+1
        cmp sector
        bne @other
        lda command
        cmp #DRIVER_WRITE
        beq @write
        jsr gcr_read_data
        bcs @other
        jsr gcr_decode
@moved  lda #0
        rts
@write  jsr gcr_write_data
        bcc @moved
        lda #DRIVER_PROTECTED
        rts
@wrong_track
        cmp #FARTHEST_HEAD / 2
        bcs @silence
        lda track
        asl
        jsr seek
@silence
        lda retries
        sec
        sbc #COST_OF_SILENCE
        bcs @allow
        bcc @home
@other  dec retries
        bpl @field
        bmi @home
@failed jmp io_error
