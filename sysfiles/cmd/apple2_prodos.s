; CMD's use of ProDOS.
!zone apple2_prodos

cmd_syscall
        jsr pop_word
        +store .list
        lda ESTKL,x
        sta .number
        jsr MLI
.number !byte 0
.list   !word 0
        jmp return_byte

; Also out: Y = the high byte of file_size.
os_open lda scratch_page
        sta .buffer+1
        +mli MLI_OPEN, .open_list
        bcs .done
        lda .opened
        sta .file
        sta .reading
        sta .closing
        +mli MLI_GET_EOF, .position_list
        bcs os_close
        +load .position
        ldx .position+2
        beq +
        lda #$FF                ; too long for anything
        tay
+       +store file_size
.done   rts

os_header
        +address HEADER_MAX
        jsr os_read
        bcc .done
        cmp #ERR_END_OF_FILE    ; an empty file
        sec
        bne .done
        clc
        rts

os_load lda #0
        sta .position
        sta .position+1
        +mli MLI_SET_MARK, .position_list
        bcs .done
        +load file_size
os_read +store .count
        +move .destination, DST
        +mli MLI_READ, .read_list
        rts

os_close
        ldx .closing
        beq .done
.close  php
        pha
        +mli MLI_CLOSE, .close_list
        lda #0
        sta .closing
        pla
        plp
        rts

os_tidy lda #0
        sta LEVEL
        sta .closing
        jsr .close
        ldx #BITMAP_SIZE-2
-       sta BITMAP,x
        dex
        bne -
        +set BRKV, on_break
        +address on_reset
        jmp set_reset_vector

os_get_prefix
        +mli MLI_GET_PREFIX, .prefix_list
        rts

os_set_prefix
        +mli MLI_SET_PREFIX, .prefix_list
        rts

; Out: the names of the volumes in unit A, or in all if it is 0, at INPUT.
ask_volumes
        sta .unit
        +mli MLI_ON_LINE, .on_line_list
        rts

list_volumes
        lda #0
        tax
-       sta INPUT,x
        inx
        bne -
        jsr ask_volumes
.volume lda INPUT,x
        and #$0F
        beq .next_volume
        sta INPUT,x
        lda #'/'
        jsr print_char
        txa
        ldy #>INPUT
        jsr print_string
        jsr print_return
.next_volume
        txa
        clc
        adc #16
        tax
        bne .volume
        rts

; "-NAME ARGUMENT". A program that takes an argument starts with a JMP, two
; bytes of .TAKES_ARGUMENT, the size of a buffer and the buffer.
.TAKES_ARGUMENT = $EE
.INFO_TYPE = 4
run_system
        tya
        pha
        jsr word_to_path
        lda #10
        sta INPUT
        +set INPUT+1, path
        +mli MLI_GET_FILE_INFO, INPUT
        bcs .fail
        lda #ERR_NOT_SYSTEM
        ldx INPUT+.INFO_TYPE
        inx
        bne .fail
        lda #>FILE_BUFFER
        sta scratch_page
        jsr os_open
        bcs .fail
        lda #ERR_NO_MEMORY
        cpy #>(FRAMES_TOP-SYSTEM_START)
        bcs .fail
        jsr .forget_modules
        +set DST, SYSTEM_START
        jsr os_load
        bcc +
.fail   jmp fail
+       jsr os_close
        pla
        tay
        jsr next_word
        beq .start
        cmp SYSTEM_START+5
        bcs .start
        lda #.TAKES_ARGUMENT
        cmp SYSTEM_START+3
        bne .start
        cmp SYSTEM_START+4
        bne .start
-       lda INPUT,x
        sta SYSTEM_START+6,x
        dex
        bpl -
.start  +set BRKV, OLDBRK
        +address VECTOR_RESTART
        jsr set_reset_vector
        +select_firmware
        ldx #$FF
        txs
        jmp SYSTEM_START

; Reading the program overwrites the heap, even if it then fails.
.forget_modules
        +set heap, HEAP_START
        +set symbols_tail, builtin_tail
        jmp cut_symbols

.open_list
        !byte 3
        !word path
.buffer !word 0
.opened !byte 0
.position_list
        !byte 2
.file   !byte 0
.position
        !byte 0, 0, 0
.read_list
        !byte 4
.reading
        !byte 0
.destination
        !word 0
.count  !word 0, 0
.close_list
        !byte 1
.closing
        !byte 0                 ; the open file, if any
.prefix_list
        !byte 1
        !word path
.on_line_list
        !byte 2
.unit   !byte 0
        !word INPUT
