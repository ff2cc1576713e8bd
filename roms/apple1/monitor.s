; The Apple 1's monitor. A line is a series of items:
;
;   300  300.31F  .31F    show a byte, a range, or on to an address
;   300:A9 0  :60         store from an address, or carry on storing
;   300R  R               jump to an address, or to the last one shown
;
; While typing, _ takes back a character and Escape the whole line.

!source "roms/inc/layout.inc"
!source "roms/inc/keys.inc"
!source "roms/inc/apple1.inc"

SHOWN    = $24                  ; the last address shown
STORE    = $26                  ; where the next byte goes
NUMBER   = $28
OPERATOR = $2B                  ; the full stop or colon in force
LINE     = $0200

BACKSLASH   = $5C
DISPLAY_OUT = %01111111         ; port B's direction; bit 7 is the busy line
HANDSHAKE   = %10100111         ; both ports: data register, strobes on the rising edge
NMI_HANDLER = $0F00
IRQ_HANDLER = $0000

        * = A1_RESET
        ldx #DISPLAY_OUT
        stx A1_DISPLAY
        ldx #HANDSHAKE
        stx A1_DISPLAY_CONTROL
        stx A1_KEY_CONTROL
        cld
        bne A1_ESCAPE

; Leaves Y one too high, since the caller runs on into take_back.
begin_line
        ldy #1
; Prints a Return. Keeps X and Y.
new_line
        lda #KEY_RETURN
        jmp A1_ECHO

run     jmp (SHOWN)

        +at A1_ESCAPE
        lda #BACKSLASH
        jsr A1_ECHO
        +here A1_GETLINE
        jsr begin_line
take_back
        dey
        bmi A1_GETLINE
key     bit A1_KEY_CONTROL
        bpl key
        lda A1_KEY
        jsr A1_ECHO
        cmp #HI + '_'
        beq take_back
        cmp #KEY_ESCAPE
        beq A1_ESCAPE
        sta LINE,y
        iny
        bmi A1_ESCAPE
        eor #KEY_RETURN
        bne key
        tay

operator
        sta OPERATOR
item    ldx #0                  ; becomes $FF with the first digit
        stx NUMBER+1
        stx NUMBER
        beq look
digit   ldx #3
-       asl NUMBER
        rol NUMBER+1
        dex
        bpl -
        ora NUMBER
        sta NUMBER
look    iny
        lda LINE-1,y
        eor #HI + '0'
        cmp #10
        bcc digit
        sbc #'A' XOR '0'
        cmp #6
        bcs ended
        adc #10
        bne digit

; After a number, X is 0 until the next item.
ended   inx
        bne separator
        lda OPERATOR
        beq open
        cmp #HI + '.'
        beq more
        lda NUMBER
        sta (STORE,x)
        inc STORE
        bne separator
        inc STORE+1

separator
        lda LINE-1,y
        cmp #KEY_RETURN
        beq A1_GETLINE
        cmp #HI + 'R'
        beq run
        cmp #HI + ':'
        beq operator
        cmp #HI + '.'
        beq operator
        bcc item
        bcs A1_ESCAPE

open    lda NUMBER+1
        sta SHOWN+1
        sta STORE+1
        lda NUMBER
        sta SHOWN
        sta STORE
row     jsr new_line
        ldx #2
-       lda SHOWN-1,x
        jsr A1_PRBYTE
        dex
        bne -
        lda #':'
        jsr A1_ECHO
value   lda #' '
        jsr A1_ECHO
        lda (SHOWN,x)
        jsr A1_PRBYTE
more    lda SHOWN
        cmp NUMBER
        stx OPERATOR
        lda SHOWN+1
        sbc NUMBER+1
        bcs separator
        inc SHOWN
        bne +
        inc SHOWN+1
+       lda #7
        and SHOWN
        beq row
        bne value

; Print A as two hexadecimal digits, its low digit, or a character. All keep X and Y,
; and the last keeps A.
        +at A1_PRBYTE
        pha
        ror
        ror
        ror
        ror
        jsr A1_PRHEX
        pla
        +here A1_PRHEX
        and #$0F
        cmp #10
        bcc +
        adc #'A' - '9' - 2
+       adc #HI + '0'
        +here A1_ECHO
        pha
-       lda A1_DISPLAY
        bmi -
        pla
        sta A1_DISPLAY
        rts

        +here $FFFA
        !word NMI_HANDLER, A1_RESET, IRQ_HANDLER
