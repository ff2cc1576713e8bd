; CMD's files and directories, through SOS. It is in the overlay, so nothing here outlasts a run.
!zone apple3_files

.DIRECTORY_STORAGE = $0D        ; a volume's is higher
.INFO_STORAGE      = 4
.PROGRAM_LEVEL     = 2          ; the console is open at level 1

; Only a prefix may end with a slash.
.trim_path
        ldx path
        cpx #2
        bcc +
        lda path,x
        cmp #'/'
        bne +
        dec path
+       rts

os_open jsr .trim_path
        +sos SOS_OPEN, .open_list
        bne .result
        lda .opened
        sta .file
        sta .sizing
        sta .rewinding
        +sos SOS_GET_EOF, .size_list
        cmp #1
        bcs os_close
        +load .size
        ldx .size+2
        beq +
        lda #$FF                ; too long for anything
        tay
+       +store file_size
        rts

os_header
        +address HEADER_MAX
        jsr os_read
        cmp #ERR_END_OF_FILE    ; an empty file
        bne .result
        clc
        rts

os_load +sos SOS_SET_MARK, .rewind_list
        bne .result
        +load file_size
; Read Y:A bytes of the open file to DST.
os_read +store .count
        +move .destination, DST
        +sos SOS_READ, .read_list
.result cmp #1
        rts

os_close
        ldx .file
        beq +
.close  php
        pha
        stx sos_byte
        +sos SOS_CLOSE, sos_byte_list
        lda #0
        sta .file
        pla
        plp
+       rts

; A program may even have closed the console.
-       lda #1
        jsr .set_level
        jsr open_console
os_cleanup
        lda console_reference
        sta .console
        +sos SOS_NEWLINE, .newline_list
        bne -
        lda #ECHO_ON
        jsr set_echo
        lda #.PROGRAM_LEVEL
        jsr .set_level
        ldx #0
        beq .close

.set_level
        sta sos_byte
        +sos SOS_SET_LEVEL, sos_byte_list
        rts

os_get_prefix
        +sos SOS_GET_PREFIX, .get_prefix_list
        jmp .result

; SOS would take a prefix that does not exist.
os_set_prefix
        jsr .trim_path
        +sos SOS_GET_FILE_INFO, .info_list
        bne .result
        lda .info+.INFO_STORAGE
        cmp #.DIRECTORY_STORAGE
        lda #ERR_NOT_DIRECTORY
        bcc .result
        +sos SOS_SET_PREFIX, .set_prefix_list
        jmp .result

; Out: the name of the volume in the device that `path` names, at INPUT; or Z clear.
ask_volume
        +sos SOS_VOLUME, .volume_list
        rts

list_volumes
        ldx #0
-       inx
        stx .device
        +sos SOS_D_INFO, .device_list
        bne +
        jsr ask_volume
        bne -
        lda #'/'
        jsr print_char
        +address INPUT
        jsr print_string
        jsr print_return
        jmp -
+       rts

; The parameters of any call that takes one byte.
sos_byte_list
        !byte 1
sos_byte
        !byte 0
.open_list
        !byte 4
        !word path
.opened !byte 0, 0, 0, 0
.size_list
        !byte 2
.sizing !byte 0
.size
.info   !fill .INFO_STORAGE+1, 0
.rewind_list
        !byte 3
.rewinding
        !byte 0, 0, 0, 0, 0, 0
.read_list
        !byte 4
.file   !byte 0                 ; the open file, if any
.destination
        !word 0
.count  !word 0, 0
.newline_list
        !byte 3
.console
        !byte 0, $80, RETURN
.get_prefix_list
        !byte 2
        !word path
        !byte 1+PATH_MAX
.set_prefix_list
        !byte 1
        !word path
.info_list
        !byte 3
        !word path, .info
        !byte .INFO_STORAGE+1
.volume_list
        !byte 4
        !word path, INPUT, 0, 0
.device_list
        !byte 4
.device !byte 0
        !word path, 0
        !byte 0
