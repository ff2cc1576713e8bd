; Extends BASIC through its entry points:
;   & * A,B,V   V = A * B + 1        & + N,V$    V$ = N stars
;   & ? S$      prints S$ backwards  & AT X,Y    a line from the corner, and its end's address

!source "roms/inc/monitor.inc"
!source "roms/apple2/basic/entries.inc"
!source "roms/apple2/basic/memory.inc"
KEY_RETURN = $8D
HI = $80

        * = $6000
        pha
        jsr CHRGET
        pla
        cmp #$CA
        beq product
        cmp #$C8
        beq stars
        cmp #$BA
        beq backwards
        cmp #$C5
        beq line
        jmp SYNERR

product jsr FRMNUM
        ldx #<.factor
        ldy #>.factor
        jsr MOVMF
        jsr CHKCOM
        jsr FRMNUM
        lda #<.factor
        ldy #>.factor
        jsr FMULT
        jsr MOVAF
        lda #1
        jsr FLOAT
        jsr FADDT
        jsr CHKCOM
        jsr PTRGET
        tax
        jmp MOVMF

backwards
        jsr FRMEVL
        jsr FRESTR
        tay
-       dey
        lda (INDEX),y
        jsr OUTDO
        tya
        bne -
        jmp CRDO

stars   jsr GETBYT
        stx .factor
        jsr CHKCOM
        jsr PTRGET
        sta TARGET
        sty TARGET+1
        lda .factor
        jsr STRSPA
        tay
-       lda #'*'
        dey
        sta (DESTINATION),y
        bne -
        jsr PUTNEW
        jmp SAVD

line    jsr HGR
        ldx #3
        jsr SETHCOL
        lda #0
        tax
        tay
        jsr HPOSN
        jsr HFNS
        pha
        txa
        pha
        tya
        tax
        pla
        sta .factor
        pla
        tay
        lda .factor
        jsr HGLIN
        lda DOT_ROW+1
        ldx DOT_ROW
        jsr LINPRT
        jmp CRDO

.factor !fill 5, 0
