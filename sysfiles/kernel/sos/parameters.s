; Reaching the caller's parameters and memory. Y walks along the parameter list.

; Out: A = the next parameter byte, with N and Z set from it. Keeps X.
next_byte
        lda (list),y
        iny
        ora #0
        rts

; Out: X (high), A (low) = the next parameter.
next_word
        jsr next_byte
        pha
        jsr next_byte
        tax
        pla
        rts

; Stores X (high), A (low) as the next result.
put_word
        jsr put_byte
        txa
; Stores A as the next result.
put_byte
        sta (list),y
        iny
        rts

; Makes the next parameter fs_mem. One whose high byte is 0 names a pointer in the caller's zero
; page, which may be an extended one.
next_pointer
        jsr next_word
        cpx #0
        beq @indirect
@direct sta fs_mem
        stx fs_mem+1
        lda #0
        sta mem_x_byte
        cpx #>BANK_WINDOW
        bcc bad_pointer
        cpx #>USER_END
        bcs bad_pointer
        rts
@indirect
        tax
        lda USER_ZERO_PAGE*256,x
        sta fs_mem
        inx
        lda USER_ZERO_PAGE*256,x
        sta fs_mem+1
        lda USER_X_BYTES,x
        sta mem_x_byte
        bne @extended
        lda fs_mem
        ldx fs_mem+1
        jmp @direct
@extended
        and #$F0
        cmp #X_BANK_0
        bne @bad_x_byte
        lda fs_mem+1
        bne fs_mem_moved
        lda #>$8000             ; page 0 is never extended, so come at it from the bank below
        ldx mem_x_byte
        cpx #X_SYSTEM
        beq bad_pointer
        dex
        bmi @below
        lda #>BANK_WINDOW
        ldx #X_WINDOW
@below  sta fs_mem+1
        stx mem_x_byte
        rts
@bad_x_byte
        +fs_fail ERR_X_BYTE

bad_pointer
        +fs_fail ERR_POINTER

; Keeps an extended fs_mem well clear of both ends of its pair of banks. Keeps Y.
fs_mem_moved
        ldx mem_x_byte
        beq @done
        lda fs_mem+1
        cpx #X_WINDOW
        beq @window
        cpx #X_SYSTEM - 1
        bcs @done
        cmp #>$8200
        bcc @done
        and #$7F
        sta fs_mem+1
        inc mem_x_byte
@done   rts
@window cmp #>(BANK_WINDOW + $200)
        bcc @done
        sbc #>BANK_WINDOW
        sta fs_mem+1
        lda #X_BANK_0
        sta mem_x_byte
        rts

; Fails if fs_count bytes at fs_mem would run into the kernel.
fs_check_memory
        lda mem_x_byte
        beq @ordinary
        cmp #X_SYSTEM
        bne @done
@ordinary
        clc
        lda fs_mem
        adc fs_count
        tay
        lda fs_mem+1
        adc fs_count+1
        bcs bad_pointer
        cpy #1
        sbc #>USER_END
        bcs bad_pointer
@done   rts

; Takes the next two parameters as a buffer and its length.
next_buffer
        jsr next_pointer
        jsr next_word
; Starts a count of X (high), A (low) bytes for take_byte and give_byte. Keeps Y.
start_count
        sta fs_count
        stx fs_count+1
        lda #0
        sta fs_done
        sta fs_done+1
        rts

; Makes Y bytes of the kernel's own, at X (high), A (low), the buffer.
kernel_bytes
        sta fs_mem
        stx fs_mem+1
        ldx #0
        stx mem_x_byte
        tya
        jmp start_count

; Out: A = the buffer's next byte, or carry set if it is used up. Keeps X and Y.
take_byte
        lda fs_done
        cmp fs_count
        lda fs_done+1
        sbc fs_count+1
        bcs @done
        sty saved_y
        ldy #0
        lda (fs_mem),y
        jsr pass_byte
        clc
@done   rts

; Puts A in the buffer. Out: carry set if it is now full. Keeps X and Y.
give_byte
        sty saved_y
        ldy #0
        sta (fs_mem),y
        jsr pass_byte
        lda fs_done
        cmp fs_count
        lda fs_done+1
        sbc fs_count+1
        rts

; Moves on one byte and restores Y from saved_y. Keeps A and X.
pass_byte
        inc fs_done
        bne @address
        inc fs_done+1
@address
        inc fs_mem
        bne @done
        inc fs_mem+1
        pha
        txa
        tay
        jsr fs_mem_moved
        tya
        tax
        pla
@done   ldy saved_y
        rts

; Undoes give_byte. Out: carry set if the buffer was empty. Keeps X and Y.
take_back_byte
        lda fs_done
        bne @count
        lda fs_done+1
        sec
        beq @done
        dec fs_done+1
@count  dec fs_done
        lda fs_mem
        bne @address
        dec fs_mem+1
        bne @address
        lda #>$8000
        sta fs_mem+1
        dec mem_x_byte
@address
        dec fs_mem
        clc
@done   rts

; Takes the next two parameters as an option list of at most A bytes. An empty one is not looked
; at. Out: length, and fs_mem.
next_options
        iny
        iny
        cmp (list),y
        bcc @too_long
        lda (list),y
        sta length
        beq @done
        dey
        dey
        jmp next_pointer
@done   rts
@too_long
        +fs_fail ERR_LIST_LENGTH

; The same, but a longer list is cut to A bytes.
next_clipped_options
        pha
        lda #$FF
        jsr next_options
        pla
        cmp length
        bcs @done
        sta length
@done   rts

; Copies the option list over the start of record.
load_record
        ldy length
        beq @done
@copy   dey
        lda (fs_mem),y
        sta record,y
        tya
        bne @copy
@done   rts

; Fills the option list from record.
store_record
        ldy length
        beq @done
@copy   dey
        lda record,y
        sta (fs_mem),y
        tya
        bne @copy
@done   rts

; Copies the string that the next parameter points to into name, in upper case.
; Out: Z set if it starts with a dot, as a device's name does.
next_name_parameter
        jsr next_pointer
        sty saved_y
        ldy #0
        lda (fs_mem),y
        beq @bad
        bmi @bad
        sta name
        tay
@letter lda (fs_mem),y
        and #$7F
        cmp #'a'
        bcc @keep
        and #$DF
@keep   sta name,y
        dey
        bne @letter
        ldy saved_y
        cmp #'.'
        rts
@bad    jmp bad_path

; Gives the file system the path that the next parameter points to. It may start with a disk
; device's name in place of a volume's.
next_path
        jsr next_name_parameter
; The same for the path in name. In: Z as next_name_parameter left it.
name_to_path
        beq @device
        lda #<name
        ldx #>name
        jsr kernel_bytes
        jmp fs_set_path
@device jsr find_device
        jsr require_disk
; Gives the file system the path made of device X's volume and name from `length` on.
volume_path
        stx first_device
        jsr mount_device
        tax
        tay
@volume lda (fs_ent),y
        sta full_name+1,y
        dey
        bne @volume
        lda #'/'
        sta full_name+1
        inx
        ldy length
@rest   cpy name
        beq @done
        iny
        inx
        bmi @long
        lda name,y
        sta full_name,x
        jmp @rest
@done   stx full_name
        lda #<full_name
        ldx #>full_name
        jsr kernel_bytes
        jmp fs_set_path
@long   jmp bad_path
