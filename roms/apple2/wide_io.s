; $C800: the 80-column firmware's hooks and control characters. It calls nothing outside
; $C300 and $C800-$CFFF, so it works while the language card is switched in.

!zone wide_io

; Slot 3's bytes of the text page.
LAST_CH    = $047B              ; CH as we left it: if it differs, the program moved it
WIDE_MODE  = $04FB
OURCH      = $057B
OURCV      = $05FB
GOTO_X     = $06FB
CHARACTER  = $067B
GOTO_STEP  = $077B              ; coordinates still due after Pascal's Ctrl-^

WIDE_INACTIVE = $FF
MOUSETEXT     = %00000001       ; bits of WIDE_MODE
PASCAL_INVERSE = %00000100

; Runs a routine with CH and BAS up to date and A in CHARACTER. Keeps X and Y, and
; returns CHARACTER in A.
!macro with_cursor .routine {
        sta CHARACTER
        tya
        pha
        txa
        pha
        jsr find_cursor
        jsr .routine
        jmp leave_wide
}

; PR#3: switches to 80 columns, takes over both hooks and prints A.
wide_start
        +with_cursor .start

; Either hook: input if carry is set.
wide_hook
        bcs .input_hook
        +with_cursor .output
.input_hook
        +with_cursor .input

monitor_scroll
        +with_cursor scroll_up
monitor_clear_to_end
        +with_cursor wide_clear_to_end
monitor_pick
        +with_cursor .pick

; CLEOLZ. When Y is CH the cursor is meant, and OURCH may know better where that is.
monitor_clear_line
        txa
        pha
        cpy CH
        bne +
        jsr find_cursor
        ldy CH
+       sta STORE80_ON
        jsr wide_clear_from
        pla
        tax
        rts

; Programs set the column through CH or through OURCH. Brings both into line.
find_cursor
        lda CH
        cmp LAST_CH
        bne +
        lda OURCH
+       cmp WNDWDTH
        bcc +
        lda #0
+       sta CH
        sta LAST_CH
        sta OURCH
        bit RD80VID
        bpl +
        sta STORE80_ON
+       jmp select_cursor_row

leave_wide
        jsr .note_cursor
        pla
        tax
        pla
        tay
        lda CHARACTER
        rts

.note_cursor
        lda CV
        sta OURCV
        lda CH
        sta OURCH
        sta LAST_CH
        rts

.start  lda #>wide_output_hook
        sta CSW+1
        sta KSW+1
        lda #<wide_output_hook
        sta CSW
        lda #<wide_input_hook
        sta KSW
        jsr .switch_on
.output lda CHARACTER
        and #$7F
        cmp #' '
        bcs .glyph
        cmp #KEY_RETURN - HI
        bne .control
        jsr .pause
        lda #0
        sta CH
        jmp cursor_down

; Performs control character A.
.control
        asl
        tay
        lda .controls+1,y
        pha
        lda .controls,y
        pha
.ignore rts

.glyph  jsr .screen_code
        jsr put_cell
        jmp cursor_right

; Turns ASCII character A into its code in the alternate character set.
.screen_code
        bit INVFLG
        bpl +
        ora #HI
        rts
+       cmp #$60
        bcs +
!if IS_65C02 {
        tay
        lda WIDE_MODE
        lsr
        tya
        bcs +
}
        and #$3F
+       rts

; Ctrl-S holds output until the next key.
.pause  lda #CTRL + 'S'
        cmp KBD
        bne +
        sta KBDSTRB
-       lda KBD
        bpl -
        cmp #CTRL + 'C'
        beq +
        sta KBDSTRB
+       rts

.input  jsr get_cell
        pha
        eor #HI
        bmi +
        jsr .plain_inverse
+       jsr put_cell
-       inc RND
        bne +
        inc RND+1
+       ldy KBD
        bpl -
        sty CHARACTER
        bit KBDSTRB
        pla
        jmp put_cell

; Keeps inverse capitals out of MouseText's range.
.plain_inverse
        cmp #$60
        bcs +
        and #$3F
+       rts

.pick   jsr get_cell
        cmp #' '
        bcs +
        ora #$40
+       ora #HI
        sta CHARACTER
        rts

.switch_on
        lda #>wide_output_hook
        sta MSLOT               ; after an interrupt, ProDOS gives the $C800 space back to us
        lda #0
        sta WIDE_MODE
        sta GOTO_STEP
        sta ALTCHAR_ON
        sta STORE80_ON
        sta VID80_ON
        lda #2 * COLUMNS
        jsr .set_window
.form_feed
        jsr .home
        jmp wide_clear_to_end

.home   lda #0
        sta CH
        lda WNDTOP
        sta CV
        jmp select_cursor_row

; Makes the window A columns wide and as tall as the text on show.
.set_window
        sta WNDWDTH
        lda #ROWS
        sta WNDBTM
        ldy #0
        sty WNDLFT
        lda RDTEXT
        bmi +
        ldy #ROWS - 4
+       sty WNDTOP
        rts

.eighty bit RD80VID
        bmi +
        sta STORE80_ON
        jsr widen_screen
        sta VID80_ON
        lda #2 * COLUMNS
        jsr .set_window
+       jmp select_cursor_row

.quit   lda #WIDE_INACTIVE
        sta WIDE_MODE
        sta ALTCHAR_OFF
        lda #>COUT1
        sta CSW+1
        sta KSW+1
        lda #<COUT1
        sta CSW
        lda #<KEYIN
        sta KSW
.forty  bit RD80VID
        bpl ++
        jsr narrow_screen
        sta VID80_OFF
        sta STORE80_OFF
        lda #COLUMNS
        cmp CH
        beq +
        bcs .fits
+       ldy #COLUMNS - 1
        sty CH
.fits   jsr .set_window
++      jmp select_cursor_row

.bell   ldy #BELL_HALF_WAVES
--      ldx #108
-       dex
        bne -
        bit SPEAKER
        dey
        bne --
        rts

.normal lda #$FF
        !byte OP_BIT_ABS
.inverse
        lda #$3F
        sta INVFLG
        rts

.mouse_on
        lsr WIDE_MODE           ; MOUSETEXT is bit 0
        sec
        bcs +
.mouse_off
        lsr WIDE_MODE
        clc
+       rol WIDE_MODE
        rts

.start_of_row
        lda #0
        sta CH
        rts

.clear_row
        ldy #0
        jmp wide_clear_from

.clear_rest
        ldy CH
        jmp wide_clear_from

.controls
        !word .ignore - 1, .ignore - 1, .ignore - 1, .ignore - 1                ; @ A B C
        !word .ignore - 1, .ignore - 1, .ignore - 1, .bell - 1                  ; D E F G
        !word cursor_left - 1, .ignore - 1, cursor_down - 1                     ; H I J
        !word wide_clear_to_end - 1, .form_feed - 1, .start_of_row - 1          ; K L M
        !word .normal - 1, .inverse - 1, .ignore - 1, .forty - 1, .eighty - 1   ; N O P Q R
        !word .ignore - 1, .ignore - 1, .quit - 1, scroll_down - 1              ; S T U V
        !word scroll_up - 1, .mouse_off - 1, .home - 1, .clear_row - 1          ; W X Y Z
        !word .mouse_on - 1, cursor_right - 1, .clear_rest - 1                  ; [ \ ]
        !word .ignore - 1, cursor_up - 1                                        ; ^ _
        !if * - .controls != 64 { !error "there are 32 control characters" }

; The Pascal 1.1 entry points. Their caller does not keep the monitor's zero page, so
; each rebuilds it from slot 3's bytes. All return an error code in X.

pascal_init
        jsr .normal
        jsr .switch_on
        jmp .pascal_leave

; Returns a key in A, with bit 7 clear.
pascal_read
        jsr .pascal_enter
        jsr .input
        jsr .pascal_leave
        lda CHARACTER
        and #$7F
        rts

; Prints A. Return does not feed a line, the cursor stays in the last column, and
; Ctrl-^ is followed by a column and a row, each plus 32.
pascal_write
        and #$7F
        sta CHARACTER
        jsr .pascal_enter
        jsr .pascal_output
.pascal_leave
        lda WIDE_MODE
        and #$FF - PASCAL_INVERSE
        bit INVFLG
        bmi +
        ora #PASCAL_INVERSE
+       sta WIDE_MODE
        jsr .note_cursor
        ldx #0
        rts

.pascal_output
        lda CHARACTER
        ldx GOTO_STEP
        bne .coordinate
        cmp #CTRL + '^' - HI
        beq .start_goto
        cmp #' '
        bcs +
        jmp .control
+       jsr .screen_code
        jsr put_cell
        lda CH
        cmp #2 * COLUMNS - 1
        bcs +
        inc CH
+       rts
.start_goto
        lda #2
        sta GOTO_STEP
        rts
.coordinate
        sec
        sbc #' '
        dec GOTO_STEP
        beq +
        sta GOTO_X
        rts
+       cmp #ROWS
        bcs +
        sta CV
+       lda GOTO_X
        cmp #2 * COLUMNS
        bcs +
        sta CH
+       rts

.pascal_enter
        lda #2 * COLUMNS
        jsr .set_window
        jsr .normal
        lda WIDE_MODE
        and #PASCAL_INVERSE
        beq +
        jsr .inverse
+       lda OURCV
        sta CV
        lda LAST_CH
        sta CH
        jmp find_cursor

; Answers in carry: A = 0, ready for output? A = 1, is a key waiting?
BAD_REQUEST = 3
pascal_status
        ldx #0
        cmp #1
        bcc .ready
        bne +
        lda KBD
        asl
        rts
+       ldx #BAD_REQUEST
        clc
        rts
.ready  sec
        rts
