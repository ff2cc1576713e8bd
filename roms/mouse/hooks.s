; The mouse for BASIC, in the $C800 space. After PR#n, CHR$(1) switches it on and CHR$(0) off.
; After IN#n, INPUT gives X, Y and the button.
;
; Both entries have on the stack the caller's flags, under an address in $Cn00. Interrupts stay
; masked, so no handler can take the space away.

!zone hooks

INPUT_HOOK  = $05
OUTPUT_HOOK = $07

.number     = HOLE_X_LOW + SLOT_0
.high       = HOLE_X_HIGH + SLOT_0
.length     = HOLE_Y_LOW + SLOT_0
.saved_a    = HOLE_Y_HIGH + SLOT_0
.saved_y    = $0678
.slot       = $0778             ; $Cn
.digits     = $06F8

; Points whichever hook holds $Cn00 at its own entry, and goes on as that.
choose_hook
        sta .saved_a
        pla
        pla
        sta .slot
        cmp CSW+1
        bne .first_input
        lda CSW
        bne .first_input
        lda #OUTPUT_HOOK
        sta CSW
        bne .output
.first_input
        lda #INPUT_HOOK
        sta KSW
        bne .input

; The caller's carry is set for input.
hook    sta .saved_a
        pla
        pla
        sta .slot
        pla
        pha
        lsr
        bcs .input

; Keeps A, X and Y.
.output lda .saved_a
        and #$FF - HI
        cmp #2
        bcs .ignore
        sty .saved_y
        pha
        jsr .slot_index
        lda #INITIALISE
        jsr .execute
        lda #SET_MODE
        sta COMMAND,y
        pla
        sta ARGUMENT,y
        ldy .slot
        sta HOLE_MODE,y
        ldy .saved_y
.ignore lda .saved_a
        plp
        rts

; Puts the whole line at IN, and ends it. Out: A = Return, X = its length. Keeps Y.
; The button is 1 if held, 2 if just pressed, 3 if just released and 4 if up; negative if a key waits.
.input  lda .saved_a
        sta (BAS),y             ; takes away the cursor
        sty .saved_y
        jsr .slot_index
        lda #READ
        jsr .execute
        lda #0
        sta .length
        jsr .put_coordinate
        iny
        jsr .put_coordinate
        lda KBD
        jsr .put_sign
        lda STATUS-1,y
        asl
        rol
        rol
        and #%11                ; down now, down before
        eor #%11
        clc
        adc #HI + '1'
        jsr .put
        ldy .saved_y
        ldx .length
        plp
        lda #KEY_RETURN
        rts

; Out: Y = $n0.
.slot_index
        lda .slot
        asl
        asl
        asl
        asl
        tay
        rts

; Carries out command A, for Y = $n0.
.execute
        sta COMMAND,y
        sta ARGUMENT,y
        rts

; Appends the word at DATA,Y as a sign, five digits and a comma. Keeps Y.
.put_coordinate
        lda DATA,y
        sta .number
        lda DATA+2,y
        sta .high
        jsr .put_sign
        bit .high
        bpl +
        sec
        lda #0
        sbc .number
        sta .number
        lda #0
        sbc .high
        sta .high
+       lda #5
        sta .digits
-       jsr .divide_by_ten
        pha
        dec .digits
        bne -
        lda #5
        sta .digits
-       pla
        ora #HI + '0'
        jsr .put
        dec .digits
        bne -
        lda #HI + ','
        bne .put

; Divides .number and .high. Out: A = the remainder. Keeps Y.
.divide_by_ten
        lda #0
        ldx #16
-       asl .number
        rol .high
        rol
        cmp #10
        bcc +
        sbc #10
        inc .number
+       dex
        bne -
        rts

; Appends the sign of A. Keeps Y.
.put_sign
        asl
        lda #HI + '+'
        bcc .put
        lda #HI + '-'

; Appends A. Keeps Y.
.put    ldx .length
        sta IN,x
        inc .length
        rts
