; Starts system programs: the first one at boot, and after QUIT whichever the user names.
; It runs at $1000 with the ROM in. Other selectors, PLASMA's among them, take its place.

SELECTOR_BUFFER = $1C00

        cld                     ; a selector's first byte, by convention
        ldx #$FF
        txs
        jsr plain_screen
ask_for_program
        lda #0
        sta fs_level
        +mli MLI_CLOSE, close_all_list
        ldx #MEMORY_MAP_SIZE-2
        lda #0
@free   sta memory_map,x
        dex
        bne @free
        lda #%11001111
        sta memory_map
        lda #%00000001
        sta memory_map+MEMORY_MAP_SIZE-1
        ldx #question - texts
        jsr print_text
        lda #'>' | $80
        sta PROMPT
        jsr GETLN
        cpx #FS_PATH_MAX + 1
        bcs ask_for_program
        stx SYSTEM_PATH
        txa
        beq ask_for_program
@copy   lda INPUT_LINE-1,x
        and #$7F
        sta SYSTEM_PATH,x
        dex
        bne @copy
        +mli MLI_GET_INFO, info_list
        bcs cannot_start
        ldx #not_system - texts
        lda info_type
        cmp #TYPE_SYSTEM
        bne complain
; Loads and starts the program that SYSTEM_PATH names.
start_program
        +mli MLI_OPEN, open_list
        bcs cannot_start
        lda open_ref
        sta read_ref
        +mli MLI_READ, read_list
        bcs cannot_start
        +mli MLI_CLOSE, close_all_list
        jmp SYSTEM_START

; Reports error A.
cannot_start
        pha
        ldx #disk_error - texts
        jsr print_text
        pla
        jsr PRBYTE
        jmp ask_for_program
; Shows the text at offset X and asks again.
complain
        jsr print_text
        jmp ask_for_program

; Prints the text at offset X of texts. Keeps Y.
print_text
        lda texts,x
        beq @done
        ora #$80
        jsr COUT
        inx
        bne print_text
@done   rts

; Clears the screen to 40 columns of normal text, with the standard hooks.
plain_screen
        sta COLUMNS_40
        sta STORE80_OFF
        jsr SETNORM
        jsr INIT
        jsr SETVID
        jsr SETKBD
        jmp HOME

close_all_list
        !byte 1, 0
open_list
        !byte 3
        !word SYSTEM_PATH, SELECTOR_BUFFER
open_ref
        !byte 0
read_list
        !byte 4
read_ref
        !byte 0
        !word SYSTEM_START, GLOBAL_PAGE - SYSTEM_START, 0
info_list
        !byte 10
        !word SYSTEM_PATH
        !byte 0
info_type
        !fill 14, 0

texts
question
        !text 13, "TYPE THE PATH OF A SYSTEM PROGRAM", 13, 0
not_system
        !text "NOT A SYSTEM PROGRAM", 0
no_program
        !text "THIS DISK HAS NO .SYSTEM PROGRAM", 0
disk_error
        !text "CANNOT START IT: ERROR $", 0
