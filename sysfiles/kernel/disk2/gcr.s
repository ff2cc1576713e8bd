; 16-sector fields on a Disk II, for the ProDOS driver and the Apple /// ROM. Include this at a
; page boundary, after disk2.inc, having defined:
;
;   GCR_BUFFER   344 bytes of RAM at a page boundary
;   GCR_SLOT     slot x 16. Code in RAM may change slots by patching the four gcr_slot_ operands
;   gcr_data     a zero-page pointer to a sector's 256 bytes
;   gcr_address  4 bytes: checksum, sector, track, volume
;   gcr_sum      1 byte
;
; The disk routines need X = slot x 16, a 1 MHz clock and interrupts masked, and keep X.
; A sector is stored as the top six bits of each byte, and 86 values that each gather the low two
; bits of three bytes. Every six-bit value is held here in the top of its byte.

GCR_GROUPS = 86
gcr_tops   = GCR_BUFFER
gcr_zero   = GCR_BUFFER + 256   ; what the first value on the disk is XORed with
gcr_lows   = gcr_zero + 1

!if <* { !error "gcr.s must start at a page boundary" }

; A disk byte has bit 7 set, two adjacent ones below that, and at most one pair of adjacent zeros.
; Sets gcr_valid, which is 0 unless .byte is one.
!macro gcr_classify .byte {
        !set .zeros = (.byte XOR $FF) & ((.byte XOR $FF) >> 1)
        !set gcr_valid = .byte & (.byte >> 1) & $3F
        !if .zeros & (.zeros - 1) { !set gcr_valid = 0 }
}

; Four bytes for each value: its three pairs of bits, which the disk holds reversed; its disk byte.
gcr_pairs
        !set gcr_value = 0
        !for .byte, $96, $FF {
                +gcr_classify .byte
                !if gcr_valid {
                        !for .pair, 0, 2 {
                                !set .bits = gcr_value >> (2 * .pair)
                                !byte ((.bits & 1) << 1) | ((.bits >> 1) & 1)
                        }
                        !byte .byte
                        !set gcr_value = gcr_value + 1
                }
        }
gcr_disk_bytes = gcr_pairs + 3
!if * - gcr_pairs != 256 { !error "there are 64 disk bytes" }

; Spends .cycles (2 or more) cycles.
!macro gcr_pause .cycles {
        !if .cycles & 1 {
                jmp * + 3
                !fill (.cycles - 3) / 2, $EA
        } else {
                !fill .cycles / 2, $EA
        }
}

; Hands A to the controller in the 5th cycle, and takes 4 more.
!macro gcr_send {
        sta DISK_LOAD,x
        cmp DISK_SHIFT,x
}

; Writes the buffer as the data field after the address field just read. Bytes leave every 32
; cycles, and sync bytes every 40. Out: carry set if the disk is write-protected.
gcr_write_data
        cmp DISK_LOAD,x
        lda DISK_READ,x
        asl
        bcc @writable
        jmp gcr_stop_writing
@writable
        lda #$FF
        sta DISK_WRITE,x
        cmp DISK_SHIFT,x
        ldy #4
        +gcr_pause 9
@sync   +gcr_pause 14
        jsr gcr_put
        dey
        bne @sync
        lda #$D5
        +gcr_pause 13
        jsr gcr_put
        lda #$AA
        +gcr_pause 9
        jsr gcr_put
        lda #$AD
        +gcr_pause 15
        +gcr_send
        ldy #0
        +gcr_pause 5
gcr_write_lows
        lda gcr_lows,y
        eor gcr_zero,y
        tax
        lda gcr_disk_bytes,x
gcr_slot_write_lows = * + 1
        ldx #GCR_SLOT
        +gcr_send
        iny
        cpy #GCR_GROUPS
        bne gcr_write_lows
        lda gcr_tops
        eor gcr_lows + GCR_GROUPS - 1
        tay
        lda gcr_disk_bytes,y
        +gcr_pause 3
        +gcr_send
        ldy #0
        +gcr_pause 5
gcr_write_tops
        lda gcr_tops+1,y
        eor gcr_tops,y
        tax
        lda gcr_disk_bytes,x
gcr_slot_write_tops = * + 1
        ldx #GCR_SLOT
        +gcr_send
        iny
        cpy #255
        bne gcr_write_tops
        ldy gcr_tops+255        ; the checksum
        lda gcr_disk_bytes,y
        +gcr_pause 9
        +gcr_send
        ldy #0
        +gcr_pause 11
@close  lda gcr_epilogue,y
        jsr gcr_put
        iny
        cpy #4
        bne @close
        clc
gcr_stop_writing
        ldy DISK_READ,x
        ldy DISK_SHIFT,x
        rts

; gcr_send as a subroutine.
gcr_put
        +gcr_send
        rts

gcr_epilogue
        !byte $DE, $AA, $EB, $FF
!if (>*) != (>gcr_write_data) { !error "crossing a page would upset the write timing" }

; Out: A = the next disk byte, or a value with bit 7 clear if none comes in time. The latch holds a
; byte for too short a time to count down between looks, so the looks are written out.
gcr_get
        !for .look, 1, 5 {
                lda DISK_SHIFT,x
                bmi gcr_got
        }
        lda DISK_SHIFT,x
gcr_got
        rts

; Passes up to Y + 256 x (gcr_sum - 1) bytes to find the first two of a prologue.
; Out: carry clear and A = the third byte, or carry set.
gcr_find_prologue
        jsr gcr_get
@check  cmp #$D5
        beq @second
        dey
        bne gcr_find_prologue
        dec gcr_sum
        bne gcr_find_prologue
        sec
        rts
@second jsr gcr_get
        cmp #$AA
        bne @other
        clc
        bcc gcr_get
@other  dey
        bne @check
        sec
        rts

; Reads the next address field, giving up after about four sectors' time. That outlasts a data
; field and the longest gap: a search that ran out just at a prologue would miss it at every turn.
; Out: carry clear and gcr_address, or carry set.
gcr_read_address
        lda #6
        sta gcr_sum
@search ldy #0
        jsr gcr_find_prologue
        bcs @none
        cmp #$96
        beq @field
        dec gcr_sum
        bne @search
        sec
@none   rts
@field  ldy #8
@byte   jsr gcr_get
        pha
        dey
        bne @byte
@value  pla                     ; each value came as its odd bits, then its even bits
        sta gcr_sum
        pla
        sec
        rol
        and gcr_sum
        sta gcr_address,y
        iny
        cpy #4
        bne @value
        eor gcr_address+2
        eor gcr_address+1
        eor gcr_address
        cmp #1
        rts

; Reads the data field after the address field just read into the buffer.
; Out: carry set if it is missing or damaged.
gcr_read_data
        ldy #1
        sty gcr_sum
        ldy #40
        jsr gcr_find_prologue
        bcs gcr_bad_field
        eor #$AD
        bne gcr_bad_field
        tay
gcr_read_lows
gcr_slot_read_lows = * + 1
        ldx DISK_SHIFT + GCR_SLOT
        bpl gcr_read_lows
        eor gcr_values-$96,x
        sta gcr_lows,y
        iny
        cpy #GCR_GROUPS
        bne gcr_read_lows
        ldy #0
gcr_read_tops
gcr_slot_read_tops = * + 1
        ldx DISK_SHIFT + GCR_SLOT
        bpl gcr_read_tops
        eor gcr_values-$96,x
        sta gcr_tops,y
        iny
        bne gcr_read_tops
        ldx gcr_slot_write_tops
@check  ldy DISK_SHIFT,x
        bpl @check
        eor gcr_values-$96,y
        bne gcr_bad_field
        jsr gcr_get
        eor #$DE
        cmp #1
        rts
gcr_bad_field
        sec
        rts
!if (>gcr_read_lows) != (>gcr_bad_field) { !error "crossing a page would slow the polling" }

; The value of each disk byte from $96 up.
gcr_values
        !set gcr_value = 0
        !for .byte, $96, $FF {
                +gcr_classify .byte
                !byte gcr_value * 4
                !if gcr_valid { !set gcr_value = gcr_value + 1 }
        }

!macro gcr_join .third, .end {
.byte   ldx gcr_lows - .third * GCR_GROUPS,y
        lda gcr_pairs + .third,x
        ora gcr_tops,y
        sta (gcr_data),y
        iny
        cpy #<.end
        bne .byte
}

; Turns the buffer into 256 bytes at gcr_data. Destroys X.
gcr_decode
        ldy #0
        +gcr_join 0, GCR_GROUPS
        +gcr_join 1, GCR_GROUPS * 2
        +gcr_join 2, 256
        rts

!macro gcr_split .third, .end {
.byte   lda (gcr_data),y
        and #3
        tax
        eor (gcr_data),y
        sta gcr_tops,y
        lda gcr_placed_pairs + .third * 4,x
        !if .third { ora gcr_lows - .third * GCR_GROUPS,y }
        sta gcr_lows - .third * GCR_GROUPS,y
        iny
        cpy #<.end
        bne .byte
}

; Turns 256 bytes at gcr_data into the buffer. Destroys X.
gcr_encode
        ldy #0
        sty gcr_zero
        +gcr_split 0, GCR_GROUPS
        +gcr_split 1, GCR_GROUPS * 2
        +gcr_split 2, 256
        rts

gcr_placed_pairs
        !for .third, 0, 2 { !byte 0, 8 << (2 * .third), 4 << (2 * .third), 12 << (2 * .third) }
