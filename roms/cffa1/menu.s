; The menu: one key for each thing that the API does. It says little, since the display
; takes a second for every sixty characters.

!zone menu

INLINE       = API_ENTRY + 2    ; two words of zero page after the API's
NUMBER       = INLINE + 2
TYPE_BINARY  = $06
NAME_COLUMNS = 16
RETURN       = KEY_RETURN - HI
ESCAPE       = KEY_ESCAPE - HI
RUB_OUT      = '_'

menu_then_monitor
        jsr menu
        jmp A1_GETLINE

menu_then_basic
        jsr menu
        jmp BASIC_WARM

menu    lda #$FF
        sta terse
.again  bit terse
        bmi +
        jsr .help
+       jsr .print
        !text RETURN, "CFFA1> ", 0
        jsr .get_key
        jsr A1_ECHO
        cmp #'Q'
        beq .new_line
        ldx #.keys_end - .keys
-       cmp .keys - 1,x
        beq +
        dex
        bne -
+       txa
        asl
        tax
        jsr .perform
        jmp .again

.new_line
        lda #RETURN
        jmp A1_ECHO

.perform
        lda .commands+1,x
        pha
        lda .commands,x
        pha
        rts

.keys   !text "CPLWRDN!TBM"
.keys_end
.commands
        !word .help - 1, .catalog - 1, .prefix - 1, .load - 1, .save - 1, .rename - 1
        !word .delete - 1, .new_directory - 1, .format - 1, .toggle_terse - 1
        !word .show_block - 1, .show_memory - 1

.help   jsr .print
        !text RETURN, "CATALOG PREFIX LOAD WRITE RENAME DELETE", RETURN
        !text "NEWDIR !FORMAT TERSE BLOCK MEMORY QUIT", 0
        rts

.toggle_terse
        lda terse
        eor #$FF
        sta terse
        rts

.catalog
        ldx #API_OPEN_DIRECTORY
        jsr api
        bcs print_result
.entry  ldx #API_NEXT_ENTRY
        jsr api
        bcs .listed
        jsr .new_line
        ldy #0
        lda (API_ENTRY),y
        and #NAME_MAX
        tax
-       iny
        lda (API_ENTRY),y
        jsr A1_ECHO
        dex
        bne -
-       jsr .space
        iny
        cpy #NAME_COLUMNS
        bcc -
        ldx #0
-       ldy .columns,x
        beq +
        lda (API_ENTRY),y
        jsr A1_PRBYTE
        jmp ++
+       jsr .space
++      inx
        cpx #.columns_end - .columns
        bne -
        beq .entry
.listed cmp #ERR_NO_FILE
        bne print_result
        jsr .print
        !text RETURN, "PRESS A KEY", 0
        jmp .get_key
.columns
        !byte ENTRY_TYPE, 0, ENTRY_AUX + 1, ENTRY_AUX, 0, ENTRY_EOF + 2, ENTRY_EOF + 1, ENTRY_EOF
.columns_end

.call   jsr api
; Prints error A, or success, as a number and in words.
print_result
        pha
        jsr .new_line
        pla
        pha
        jsr A1_PRBYTE
        jsr .space
        pla
        ldx #0
.find   cmp .results,x
        beq .words
-       inx
        ldy .results,x
        bne -
        inx
        cpx #.any_error - .results
        bne .find
.words  lda .results+1,x
        beq .done
        jsr A1_ECHO
        inx
        bne .words
.done   rts
.results
        !text 0, "SUCCESS", 0
        !text ERR_NO_DEVICE, "NO CARD", 0
        !text ERR_PROTECTED, "PROTECTED", 0
        !text ERR_BAD_PATH, "BAD NAME", 0
        !text ERR_NO_DIRECTORY, "NO SUCH PATH", 0
        !text ERR_NO_FILE, "NO SUCH FILE", 0
        !text ERR_DUPLICATE, "NAME IN USE", 0
        !text ERR_DISK_FULL, "CARD FULL", 0
        !text ERR_ROOT_FULL, "ROOT IS FULL", 0
        !text ERR_ACCESS, "LOCKED", 0
        !text ERR_NOT_PRODOS, "NOT PRODOS", 0
        !text ERR_BAD_BUFFER, "BAD ADDRESS", 0
.any_error
        !text ERR_IO, "ERROR", 0

.prefix jsr .ask_name
        +enter_firmware .set_prefix
        jmp print_result
.set_prefix
        jsr go_to_root
        lda typed
        beq +
        jsr take_name
        jmp fs_set_prefix
+       rts

.load   jsr .ask_name
        ldx #API_NAME
        jsr .keep_name
        ldx #API_FIND
        jsr api
        bcc +
        jmp print_result
+       +copy_word fs_entry + ENTRY_AUX, NUMBER
        jsr .ask_address
        ldx #API_READ
        jmp .call

.save   jsr .clear_number
        jsr .ask_address
        +copy_word API_ADDRESS, API_AUX
        jsr .print
        !text RETURN, "LENGTH", 0
        jsr .clear_number
        jsr .ask_number
        sta API_SIZE
        stx API_SIZE+1
        lda #TYPE_BINARY
        sta API_TYPE
        jsr .ask_name
        ldx #API_WRITE
        jmp .call

; Moves the name just typed out of the next answer's way, and points the word at X to it.
.keep_name
        ldy typed
-       lda typed,y
        sta typed_before,y
        dey
        bpl -
        lda #<typed_before
        sta 0,x
        lda #>typed_before
        sta 1,x
        rts

.rename jsr .ask_name
        ldx #API_OLD_NAME
        jsr .keep_name
        jsr .ask_name
        ldx #API_RENAME
        jmp .call

.delete jsr .ask_name
        ldx #API_DELETE
        jmp .call

.new_directory
        jsr .ask_name
        ldx #API_NEW_DIRECTORY
        jmp .call

.format jsr .ask_name
        jsr .print
        !text RETURN, "ERASE THE WHOLE CARD? Y/N ", 0
        jsr .get_key
        jsr A1_ECHO
        eor #'Y'
        bne +
        ldy #FORMAT_KEY
        ldx #API_FORMAT
        jmp .call
+       rts

.show_block
        jsr .print
        !text RETURN, "BLOCK", 0
        jsr .clear_number
        jsr .ask_number
        +enter_firmware .read_block
        bcc +
        jmp print_result
+       lda #<block_buffer
        sta NUMBER
        lda #>block_buffer
        sta NUMBER+1
        ldx #512 / 8
        bne .rows
.read_block
        +copy_word NUMBER, fs_block
        lda #BLOCK_READ
        jmp block_buffer_io

.show_memory
        jsr .clear_number
        jsr .ask_address
        ldx #128 / 8
; Shows X rows of eight bytes from NUMBER.
.rows   jsr .new_line
        jsr .print_number
        ldy #0
-       jsr .space
        lda (NUMBER),y
        jsr A1_PRBYTE
        iny
        cpy #8
        bne -
        tya
        clc
        adc NUMBER
        sta NUMBER
        bcc +
        inc NUMBER+1
+       dex
        bne .rows
        rts

; The questions. A command calls them itself, so that Escape can drop the command too.

; Reads a name to API_NAME.
.ask_name
        jsr .print
        !text RETURN, "NAME: ", 0
        lda #<typed
        sta API_NAME
        lda #>typed
        sta API_NAME+1
        jsr .get_line
        bcs .cancel
        rts

; Reads API_ADDRESS, offering NUMBER.
.ask_address
        jsr .print
        !text RETURN, "ADDRESS", 0
        jsr .get_number
        bcs .cancel
        sta API_ADDRESS
        stx API_ADDRESS+1
        rts

.ask_number
        jsr .get_number
        bcs .cancel
        rts

.cancel pla
        pla
        rts

; Reads NUMBER, which Return alone leaves as it is. Returns it in A (low) and X (high)
; too, or carry set for Escape or a bad digit.
.get_number
        jsr .print
        !text " (", 0
        jsr .print_number
        jsr .print
        !text "): ", 0
        jsr .get_line
        bcs .answered
        ldy typed
        beq .number
        jsr .clear_number
        tay
.digit  lda typed+1,y
        sec
        sbc #'0'
        cmp #10
        bcc +
        sbc #'A' - '0'
        cmp #6
        bcs .answered
        adc #10
+       ldx #4
-       asl NUMBER
        rol NUMBER+1
        dex
        bne -
        ora NUMBER
        sta NUMBER
        iny
        cpy typed
        bne .digit
.number lda NUMBER
        ldx NUMBER+1
        clc
.answered
        rts

; Returns A = 0.
.clear_number
        lda #0
        sta NUMBER
        sta NUMBER+1
        rts

.print_number
        lda NUMBER+1
        jsr A1_PRBYTE
        lda NUMBER
        jmp A1_PRBYTE

; Reads a line to `typed`. Returns carry set if Escape ended it.
.get_line
        ldx #0
.key    stx typed
        jsr .get_key
        cmp #ESCAPE
        beq .answered
        cmp #RETURN
        clc
        beq .answered
        cmp #RUB_OUT
        bcs .rub_out
        cmp #KEY_LEFT - HI
        beq .rub_out
        cpx #FS_PATH_MAX
        bcs .key
        sta typed+1,x
        inx
.echo   jsr A1_ECHO
        jmp .key
.rub_out
        txa
        beq .key
        dex
        lda #RUB_OUT
        bne .echo

; Returns a key, with bit 7 clear.
.get_key
        bit A1_KEY_CONTROL
        bpl .get_key
        lda #$7F
        and A1_KEY
        rts

.space  lda #' '
        jmp A1_ECHO

; Prints the text that follows the call, up to a zero. Keeps X.
.print  pla
        sta INLINE
        pla
        sta INLINE+1
        ldy #0
-       inc INLINE
        bne +
        inc INLINE+1
+       lda (INLINE),y
        beq +
        jsr A1_ECHO
        jmp -
+       lda INLINE+1
        pha
        lda INLINE
        pha
        rts
