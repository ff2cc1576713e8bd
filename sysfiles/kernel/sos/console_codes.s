; Writing to the console, and its control codes. A code's arguments may come in later writes.

; Prints or executes each of the caller's bytes.
console_write
        jsr toggle_idle_cursor
@next   jsr take_byte
        bcs @done
        jsr put_byte_on_screen
        jmp @next
@done   jmp toggle_idle_cursor

; Prints or executes A.
put_byte_on_screen
        ldx arguments_wanted
        bne @argument
        cmp #' '
        bcc @code
        jsr store_character
        lda #MOTION_ADVANCE
        bit motion
        beq @done
        jmp cursor_right
@code   sta control_code
        tax
        lda argument_counts,x
        beq @execute
        sta arguments_wanted
@done   rts
@argument
        dec arguments_wanted
        beq @execute
        sta first_argument
        rts
@execute
        tay
        lda control_code
        asl
        tax
        lda code_routines+1,x
        pha
        lda code_routines,x
        pha
        tya
        rts

; Each routine gets its last argument in A.
code_routines
        !word ignore_code-1, save_settings-1, set_top_left-1, set_bottom_right-1
        !word restore_settings-1, cursor_on-1, cursor_off-1, ring_bell-1
        !word cursor_left-1, cursor_right-1, cursor_down-1, cursor_up-1
        !word cursor_home-1, carriage_return-1, screen_off-1, screen_on-1
        !word set_mode-1, set_normal-1, set_inverse-1, set_ink-1
        !word set_paper-1, set_motion-1, await_blanking-1, scroll_horizontally-1
        !word set_column-1, set_row-1, set_position-1, ignore_code-1
        !word clear_viewport-1, clear_to_end-1, clear_line-1, clear_rest_of_line-1
argument_counts
        !fill 16, 0
        !byte 1, 0, 0, 1, 1, 1, 0, 1, 1, 1, 2, 0, 0, 0, 0, 0

save_settings
        ldx #SETTINGS_SIZE-1
@byte   lda settings,x
        sta saved_settings,x
        dex
        bpl @byte
        inx
        stx view_left
        stx view_top
        lda #ROWS-1
        sta view_bottom
        lda #79
        bne set_right

restore_settings
        ldx #SETTINGS_SIZE-1
@byte   lda saved_settings,x
        sta settings,x
        dex
        bpl @byte
        bmi apply_settings

set_top_left
        lda cursor_x
        sta view_left
        lda cursor_y
        sta view_top
ignore_code
        rts

set_bottom_right
        lda cursor_y
        sta view_bottom
        lda cursor_x
set_right
        sta view_right
        jmp fit_viewport

screen_off
        lda ENVIRONMENT
        and #$FF - ENV_SCREEN
        sta ENVIRONMENT
        rts

; This also brings the text back from a graphics mode.
screen_on
        lda ENVIRONMENT
        ora #ENV_SCREEN
        sta ENVIRONMENT
        bit VIDEO_GRAPHICS
        bit VIDEO_PAGE_2
        lda text_mode
set_mode
        and #MODE_COLOUR | MODE_WIDE
        cmp #MODE_WIDE
        bcc @narrow
        lda #MODE_WIDE
@narrow sta text_mode
apply_settings
        lda text_mode
        and #MODE_COLOUR
        tax
        lda VIDEO_COLOUR,x
        lda text_mode
        lsr
        tax
        lda VIDEO_DOUBLE,x
; Keeps the viewport and the cursor within the screen. Only code 1 widens the viewport again.
fit_viewport
        lda view_right
        ldx text_mode
        cpx #MODE_WIDE
        beq @fits
        cmp #40
        bcc @fits
        lda #39
@fits   sta view_right
        cmp view_left
        bcs @cursor
        sta view_left
@cursor cmp cursor_x
        bcs @line
        sta cursor_x
@line   jmp point_at_cursor

cursor_on
        lda #$80
cursor_off                      ; a code with no argument gets 0
        sta cursor_wanted
        rts

set_normal
        lda #$80
set_inverse
        sta normal_bit
        rts

set_ink
        asl
        asl
        asl
        asl
        eor colours
        and #$F0
        jmp change_colours
set_paper
        eor colours
        and #$0F
change_colours
        eor colours
        sta colours
        rts

set_motion
        sta motion
        rts

ring_bell
        bit BEEP
        rts

await_blanking
        lda #EDGE_BLANK_START
        jmp await_edge

cursor_home
        lda #0
        sta first_argument
set_position
        jsr set_row
        lda first_argument
set_column
        clc
        adc view_left
        bcs @last
        cmp view_right
        bcc @store
@last   lda view_right
@store  sta cursor_x
        rts

; Moves the cursor to row A of the viewport, or to its last.
set_row
        clc
        adc view_top
        bcs @last
        cmp view_bottom
        bcc @store
@last   lda view_bottom
@store  sta cursor_y
        jmp point_at_cursor

cursor_left
        lda view_left
        cmp cursor_x
        bcs @wrap
        dec cursor_x
@done   rts
@wrap   lda #MOTION_WRAP
        bit motion
        beq @done
        lda view_right
        sta cursor_x
cursor_up
        lda view_top
        cmp cursor_y
        bcs @scroll
        dec cursor_y
        jmp point_at_cursor
@scroll lda #MOTION_SCROLL
        bit motion
        beq cursor_stays
        jmp scroll_down

cursor_right
        lda cursor_x
        cmp view_right
        bcs @wrap
        inc cursor_x
        rts
@wrap   lda #MOTION_WRAP
        bit motion
        bne next_line
cursor_stays
        rts

carriage_return
        lda #MOTION_FEED
        bit motion
        bne next_line
        lda view_left
        sta cursor_x
        rts

next_line
        lda view_left
        sta cursor_x
cursor_down
        lda cursor_y
        cmp view_bottom
        bcs @scroll
        inc cursor_y
        jmp point_at_cursor
@scroll lda #MOTION_SCROLL
        bit motion
        beq cursor_stays
        jmp scroll_up
