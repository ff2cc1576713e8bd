; The * prompt. A line is a series of hexadecimal numbers, each ended by a command:
;
;   300  300.31F  Return    examine        300:A9 0    store
;   300G  300L              go, list       800<300.31FM  or V    move, verify
;   12+34  12-34            arithmetic     I  N        inverse, normal
;   Ctrl-E  registers       6 Ctrl-P  6 Ctrl-K  hooks  Ctrl-Y  call $3F8
;
; The latest number is in A2. The first of a range is also in A1, and in A3, where
; a store goes. MODE holds the operator that awaits its second number, or zero.

!zone monitor

LIST_LINES = 20

monitor cld
        lda #HI + '*'
        sta PROMPT
        jsr GETLNZ
run_line
        lda IN
        cmp #KEY_RETURN
        bne +
        jsr .examine_row
        jmp monitor
+       ldy #0
        sty MODE
.next   jsr .read_number
        sty YSAV
        ldy #.keys_end - .keys - 1
-       cmp .keys,y
        beq +
        dey
        bpl -
        jsr PRERR
        jmp monitor
+       jsr .perform
        ldy YSAV
        lda IN-1,y
        cmp #KEY_RETURN
        bne .next
        beq monitor

; Runs command number Y with its key in A, Y = 0, and X non-zero if a number came first.
.perform
        tya
        asl
        tay
        lda .commands+1,y
        pha
        lda .commands,y
        pha
        ldy YSAV
        lda IN-1,y
        ldy #0
        rts

; Reads digits from IN,Y into A2. Returns X = 0 if there are none, the next character in A, in
; upper case, and Y past it.
.read_number
        ldx #0
.digit  lda IN,y
        iny
        cmp #HI + 'a'
        bcc +
        and #%11011111
+       cmp #HI + '0'
        bcc .not_digit
        cmp #HI + '9' + 1
        bcc +
        cmp #HI + 'A'
        bcc .not_digit
        cmp #HI + 'F' + 1
        bcs .not_digit
        adc #9
+       and #$0F
        cpx #0
        bne +
        stx A2
        stx A2+1
+       ldx #4
-       asl A2
        rol A2+1
        dex
        bne -
        ora A2
        sta A2
        inx
        bne .digit
.not_digit
        cpx #0
        beq +
        pha
        lda MODE
        bne ++
        lda A2
        sta A1
        sta A3
        lda A2+1
        sta A1+1
        sta A3+1
++      pla
+       rts

.set_operator
        sta MODE
        rts

; A space or Return completes whatever is pending.
.complete
        txa
        beq .done
        lda MODE
        cmp #HI + ':'
        beq .store
        sty MODE
        cmp #HI + '+'
        beq .add
        cmp #HI + '-'
        beq .subtract
        jmp examine
.store  lda A2
        sta (A3),y
        ldx #A3
        inc 0,x
        bne .done
        inc 1,x
.done   rts
.add    lda A1
        clc
        adc A2
        jmp +
.subtract
        lda A1
        sbc A2
+       pha
        lda #HI + '='
        jsr COUT
        pla
        jmp PRBYTE

.examine_row
        lda A1+1
        sta A2+1
        lda A1
        ora #7
        sta A2
; Shows A1 through A2, eight bytes to a row.
examine jsr PRA1
-       jsr print_space
        lda (A1),y
        jsr PRBYTE
        jsr NXTA1
        bcs .done
        lda A1
        and #7
        bne -
        beq examine

.set_destination
        lda A2
        sta A4
        lda A2+1
        sta A4+1
        rts

.move   sty MODE
        jmp MOVE

verify  ldy #0
        sty MODE
-       lda (A4),y
        cmp (A1),y
        beq +
        jsr PRA1
        lda (A1),y
        ldx #HI + ' '
        jsr .byte_then_x
        lda #HI + '('
        jsr COUT
        ldx #HI + ')'
        lda (A4),y
        jsr .byte_then_x
+       jsr NXTA4
        bcc -
        rts

.byte_then_x
        jsr PRBYTE
        txa
        jmp COUT

go      jsr take_address
!if HAS_BASIC {
        lda PC+1
        ldy PC
        jsr check_call
}
        ldx #0
        stx MODE
        jsr RESTORE
        jmp (PC)

list    jsr take_address
        ldx #LIST_LINES
-       txa
        pha
        jsr list_instruction
        jsr PCADJ
        sty PC+1
        sta PC
        pla
        tax
        dex
        bne -
        rts

.registers
        jsr CROUT
; Shows the saved registers, and aims the next store at them.
show_registers
        ldx #0
        stx A3+1
        lda #SAVED_A
        sta A3
-       jsr print_space
        lda .register_names,x
        ora #HI
        jsr COUT
        lda #HI + '='
        jsr COUT
        lda SAVED_A,x
        jsr PRBYTE
        inx
        cpx #SAVED_S - SAVED_A + 1
        bne -
        rts
.register_names
        !text "AXYPS"

.normal sty MODE                ; also ends a store, so that more may follow on the line
        jmp SETNORM

.output lda A2
        jmp OUTPORT

.input  lda A2
        jmp INPORT

.keys   !byte KEY_RETURN, KEY_SPACE, HI + '.', HI + ':', HI + '+', HI + '-', HI + '<'
        !byte HI + 'G', HI + 'L', HI + 'M', HI + 'V', HI + 'I', HI + 'N'
        !byte CTRL + 'E', CTRL + 'P', CTRL + 'K', CTRL + 'Y', CTRL + 'B', CTRL + 'C'
.keys_end
.commands
        !word .complete - 1, .complete - 1, .set_operator - 1, .set_operator - 1
        !word .set_operator - 1, .set_operator - 1, .set_destination - 1
        !word go - 1, list - 1, .move - 1, verify - 1, SETINV - 1, .normal - 1
        !word .registers - 1, .output - 1, .input - 1, USRADR - 1, BASIC - 1, BASIC2 - 1
        !if * - .commands != 2 * (.keys_end - .keys) { !error "a key has no command" }
