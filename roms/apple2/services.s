; $FE2C: the I/O hooks, saved registers and ways into the monitor.

!zone services

; MOVE: copies A1 through A2 to A4, upwards. Y is added to both addresses.
        +at MOVE
-       jsr .copy_byte
        bcc -
        rts

; VERIFY: lists the differences between A1 through A2 and the bytes at A4.
        +at VERIFY
        jmp verify

.copy_byte
        lda (A1),y
        sta (A4),y
        jmp NXTA4

; Blanks from the cursor to the end of the window. Keeps X.
clear_to_end
!if IS_IIE { +if_wide thunk_clear_to_end }
        jmp .clear_rows

; Returns the character under the cursor, as a key.
pick_character
!if IS_IIE { +if_wide thunk_pick }
        ldy CH
        lda (BAS),y
        jmp screen_to_key

; LIST: disassembles twenty instructions from PC, or from A1 if X is not zero.
        +at LIST
        jmp list

.clear_rows
        ldy WNDBTM              ; from the bottom up, which ends with BAS at the cursor
-       dey
        cpy CV
        beq +
        bcc +
        tya
        pha
        jsr .blank_row
        pla
        tay
        bne -
+       jsr VTAB
        jmp CLREOL

; SETINV, SETNORM: inverse or normal output. SETIFLG: INVFLG from Y.
        +at SETINV
        ldy #$3F
        bpl SETIFLG
        +here SETNORM
        ldy #$FF
        +here SETIFLG
        sty INVFLG
        rts

; SETKBD, INPORT: take input from the keyboard, or from slot A.
        +here SETKBD
        lda #0
        +here INPORT
        ldy #<KEYIN
        ldx #KSW
        bne .set_hook

; SETVID, OUTPORT: send output to the screen, or to slot A.
        +at SETVID
        lda #0
        +here OUTPORT
        ldy #<COUT1
        ldx #CSW
.set_hook
        and #7
        bne .slot
        lda #>COUT1
.store  sta 1,x
        sty 0,x
        rts
.slot   ldy #0
        ora #$C0
        bne .store
        !if (>KEYIN) != (>COUT1) { !error "the two default hooks must share a page" }

        +at XBASIC
        jmp BASIC
        +here BASCONT
        jmp BASIC2

; GO: calls PC, or A1 if X is not zero, with the saved registers.
        +here GO
        jmp go

; Turns screen code A into the key that types it.
screen_to_key
        cmp #HI
        bcs +
        and #$3F                ; inverse or flashing
        eor #$20
        adc #KEY_SPACE
+       rts

; There is no cassette port.
        +at TAPE_WRITE
        jmp PRERR

; Makes the character at the cursor flash. Returns it in A and its column in Y.
show_cursor
        ldy CH
        lda (BAS),y
        pha
        cmp #HI + $60
        bcc +
        and #$1F                ; lower case cannot flash
+       and #$3F
!if IS_IIE {
        bit RDALTCHAR           ; nor can anything in the alternate set
        bmi +
}
        ora #$40
+       sta (BAS),y
        pla
        rts

; What a cold start puts at BRKV.
default_vectors
        !word OLDBRK, OLDRST
        !byte (>OLDRST) XOR $A5
!if HAS_BASIC { jmp IORTS } else { jmp not_offered }    ; &
        jmp MON                 ; Ctrl-Y
        jmp MON                 ; NMI
        !word MON               ; IRQ
default_vectors_end

        +at TAPE_READ
        jmp PRERR

; Reads a key. After Escape, I, J, K, M and the arrows move the cursor for as long as
; they are pressed; any other key is a single command.
read_character
        jsr RDKEY
        cmp #KEY_ESCAPE
        bne .key
.escape jsr RDKEY
        ldy #.moves_end - .moves - 1
-       cmp .moves,y
        beq .move
        dey
        bpl -
        jsr escape_command
        jmp read_character
.move   tya
        and #3
        clc
        adc #HI + 'A'
        jsr escape_command
        jmp .escape
.key    rts

; PRERR: prints ERR, then BELL: rings the bell through the output hook.
        +at PRERR
        jmp .print_error
        +at BELL
        lda #KEY_BELL
        jmp COUT

; RESTORE: loads the saved registers, all but S.
        +here RESTORE
        ldy SAVED_Y
        ldx SAVED_X
        lda SAVED_P
        pha
        lda SAVED_A
        plp
        rts

; SAVE: saves the registers and clears decimal mode.
        +here SAVE
        php
        sty SAVED_Y
        stx SAVED_X
        sta SAVED_A
        jmp .save_rest

; IORTS: a card calls this to find its own address on the stack.
        +at IORTS
        rts

; OLDRST: the monitor, on the screen and keyboard. MON: with a bell. MONZ: without.
        +here OLDRST
        +jump_low restart_monitor
        +at MON
        jsr BELL
        cld
        +here MONZ
        +jump_low monitor

; MONLINE: runs the commands already in IN.
        +at MONLINE
        +jump_low run_line

.blank_row
        jsr VTABZ
        ldy #0
        jmp CLEOLZ

.save_rest
        cld
        pla
        sta SAVED_P
        tsx
        stx SAVED_S
        rts

.print_error
        lda #HI + 'E'
        jsr COUT
        jsr +
        jsr +
        jmp BELL
+       lda #HI + 'R'
        jmp COUT

; In the order of the commands A to D: right, left, down, up.
.moves  !byte HI + 'K', HI + 'J', HI + 'M', HI + 'I'
        !byte HI + 'k', HI + 'j', HI + 'm', HI + 'i'
        !byte KEY_RIGHT, KEY_LEFT, KEY_DOWN, KEY_UP
.moves_end

; Performs the escape command A, from @ to F in either case. Keeps X.
escape_command
        and #%11011111
        eor #HI + '@'
        cmp #(.commands_end - .commands) / 2
        bcs +
        asl
        tay
        lda .commands+1,y
        pha
        lda .commands,y
        pha
+       rts
.commands
        !word HOME - 1, ADVANCE - 1, BS - 1, LF - 1, UP - 1, CLREOL - 1, CLREOP - 1
.commands_end

; Sets LENGTH for opcode A, by its column in the table of opcodes. Keeps X; returns Y = 0.
        +at $FFCC               ; where Apple's ROM has tables
decode_opcode
        ldy #2
        cmp #OP_JSR
        beq .length
        and #%10011111
        beq .none               ; BRK, RTI and RTS
        and #%00011111
        cmp #%00011001
        beq .length
        and #%00001101
        cmp #%00001100
        bcs .length
        cmp #%00001000
        bne .one
.none   dey
.one    dey
.length sty LENGTH
        ldy #0
        rts

; Sets PC from A1 if X is not zero.
take_address
        txa
        beq +
        lda A1
        sta PC
        lda A1+1
        sta PC+1
+       rts
