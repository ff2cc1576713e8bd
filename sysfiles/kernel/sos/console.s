; The .CONSOLE driver: its state, and its status and control requests.

!source "roms/inc/apple3.inc"

; What code 1 saves and code 4 restores. Columns and rows are the screen's, not the viewport's.
settings        = CONSOLE_ZERO_PAGE
view_left       = settings
view_top        = settings + 1
view_right      = settings + 2
view_bottom     = settings + 3
cursor_x        = settings + 4
cursor_y        = settings + 5
text_mode       = settings + 6
motion          = settings + 7
normal_bit      = settings + 8  ; $80, or 0 for inverse
colours         = settings + 9  ; ink, then paper
cursor_wanted   = settings + 10 ; bit 7
SETTINGS_SIZE   = 11

line_1          = settings + SETTINGS_SIZE ; 2: a row in text page 1
line_2          = line_1 + 2            ; 2: and in page 2
source_1        = line_2 + 2            ; 2: the same for the row being copied
source_2        = source_1 + 2          ; 2
span_start      = source_2 + 2          ; 2: the bytes of a row that some columns use, by page
span_end        = span_start + 2        ; 2
work_row        = span_end + 2
keys_in         = work_row + 1          ; these two count round the type-ahead buffer
keys_out        = keys_in + 1
arguments_wanted = keys_out + 1
!if arguments_wanted >= CONSOLE_ZERO_PAGE + $20 { !error "the console's zero page is full" }
glyph_hole      = source_1
glyph_source    = source_2

TYPE_AHEAD      = 128
type_ahead      = CONSOLE_RAM
saved_settings  = type_ahead + TYPE_AHEAD
control_code    = saved_settings + SETTINGS_SIZE ; the one that is collecting arguments
first_argument  = control_code + 1
glyphs_left     = first_argument + 1
glyph_place     = glyphs_left + 1
glyph_code      = glyph_place + 1
glyph_rows      = glyph_code + 1
newline_on      = glyph_rows + 8
newline_key     = newline_on + 1
options         = newline_key + 1       ; one byte for each request from REQUEST_NO_WAIT on
no_wait         = options               ; bit 7 turns each on
echo            = options + 1           ; bit 6: control codes too
backspace_edits = options + 3
cancel_edits    = options + 4
OPTIONS         = 6

MODE_COLOUR     = 1
MODE_WIDE       = 2
ROWS            = 24

MOTION_ADVANCE  = %0001
MOTION_FEED     = %0010                 ; Return also feeds a line
MOTION_WRAP     = %0100
MOTION_SCROLL   = %1000

REQUEST_RESET   = 0
REQUEST_NEWLINE = 2
REQUEST_KEYS    = 5
REQUEST_NO_WAIT = 10
REQUEST_FONT    = 16                    ; as a status request, the cursor's position
REQUEST_GLYPHS  = 17                    ; as a status request, the character under it

; Loads the font and enables the keyboard's interrupt.
console_init
        lda #EDGES_WANTED
        sta EDGE_CONTROL
        lda #0
        sta glyph_place
        jsr load_font
        lda #EDGE_KEY
        sta EDGE_FLAGS
        ora #$80
        sta EDGE_ENABLE
        bit KEY_STROBE
        jsr default_settings
        jmp clear_viewport

console_open
        jsr toggle_idle_cursor
default_settings
        ldx #SETTINGS_SIZE-1
@setting
        lda @settings,x
        sta settings,x
        sta saved_settings,x
        dex
        bpl @setting
        ldx #OPTIONS+1
@option lda @options,x
        sta newline_on,x
        dex
        bpl @option
        inx
        stx arguments_wanted
        jmp screen_on
@settings
        !byte 0, 0, 79, ROWS-1, 0, 0, MODE_WIDE, MOTION_ADVANCE | MOTION_WRAP | MOTION_SCROLL
        !byte $80, $F0, 0
@options
        !byte 0, 0, 0, $80, $80, $80, $80, $80

console_close
        rts

; Out: X = which option request A is about. It fails if none.
find_option
        sec
        sbc #REQUEST_NO_WAIT
        tax
        cpx #OPTIONS
        bcs @unknown
        rts
@unknown
        +fs_fail ERR_BAD_CODE

console_status
        cmp #REQUEST_KEYS
        bne @newline
        jsr keys_waiting
        jmp give_byte
@newline
        cmp #REQUEST_NEWLINE
        bne @position
        lda newline_on
        jsr give_byte
        lda newline_key
        jmp give_byte
@position
        cmp #REQUEST_FONT
        bne @character
        lda cursor_x
        sbc view_left
        jsr give_byte
        lda cursor_y
        sec
        sbc view_top
        jmp give_byte
@character
        cmp #REQUEST_GLYPHS
        bne @option
        lda cursor_x
        jsr find_cell
        lda (source_1),y
        eor cursor_wanted
        eor normal_bit
        jmp give_byte
@option jsr find_option
        lda options,x
        jmp give_byte

console_control
        cmp #REQUEST_RESET
        beq @flush
        cmp #REQUEST_KEYS
        bne @newline
@flush  lda keys_in
        sta keys_out
        rts
@newline
        cmp #REQUEST_NEWLINE
        bne @glyphs
        jsr take_byte
        sta newline_on
        jsr take_byte
        sta newline_key
        rts
@glyphs cmp #REQUEST_FONT
        beq take_font
        cmp #REQUEST_GLYPHS
        beq take_glyphs
        jsr find_option
        jsr take_byte
        sta options,x
        rts

; The list is 128 glyphs.
take_font
        lda #0
        sta glyph_code
@glyph  jsr take_glyph
        inc glyph_code
        bpl @glyph
        rts

; The list is a count, and that many codes, each with its glyph.
take_glyphs
        jsr take_byte
        sta glyphs_left
        tax
        beq @done
        cmp #GLYPH_PLACES + 1
        bcc @glyph
        +fs_fail ERR_BAD_PARAMETER
@glyph  jsr take_byte
        sta glyph_code
        jsr take_glyph
        beq @done
        dec glyphs_left
        bne @glyph
@pad    jsr queue_glyph         ; the last glyph fills the places that are left
        bne @pad
@done   rts

; Takes one glyph's rows from the caller's bytes, and queues it for loading.
take_glyph
        ldx #0
@row    jsr take_byte
        sta glyph_rows,x
        inx
        cpx #GLYPH_ROWS
        bne @row
        jmp queue_glyph

!source "sysfiles/kernel/sos/console_keys.s"
!source "sysfiles/kernel/sos/console_codes.s"
!source "sysfiles/kernel/sos/console_screen.s"
!source "roms/apple3/glyphs.s"
