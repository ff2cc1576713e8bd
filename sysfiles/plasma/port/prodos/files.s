; CMD's files and directories, through ProDOS's calls. VOLUME_LIST is a free page.
!zone prodos

; syscall(call, parameters)
mli_syscall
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
        ldy #$FF                ; too long for anything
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
; Read Y:A bytes of the open file to DST.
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

close_all_files
        lda #0
        sta .closing
        beq .close

os_get_prefix
        +mli MLI_GET_PREFIX, .prefix_list
        rts

os_set_prefix
        +mli MLI_SET_PREFIX, .prefix_list
        rts

; Out: the names of the volumes in unit A, or in all if it is 0, at VOLUME_LIST.
ask_volumes
        sta .unit
        +mli MLI_ON_LINE, .on_line_list
        rts

list_volumes
        lda #0
        tax
-       sta VOLUME_LIST,x
        inx
        bne -
        jsr ask_volumes
.volume lda VOLUME_LIST,x
        and #$0F
        beq .next_volume
        sta VOLUME_LIST,x
        lda #'/'
        jsr print_char
        txa
        ldy #>VOLUME_LIST
        jsr print_string
        jsr print_return
.next_volume
        txa
        clc
        adc #16
        tax
        bne .volume
        rts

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
        !word VOLUME_LIST
