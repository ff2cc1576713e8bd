; Reads files through the CFFA1's block driver. The card's original firmware has no calls that
; reach into a directory, so with it these routines replace os_open, os_read and the rest.
;
; There is no prefix: paths start at the root. The scratch pages hold one block at a time.
!zone apple1_blocks

.COMMAND = $42
.UNIT    = $43
.BUFFER  = $44
.BLOCK   = $46
.READ    = 1

.ROOT_BLOCK  = 2
.NEXT_BLOCK  = 2                ; in a directory block
.FIRST_ENTRY = 4
.ENTRY_SIZE  = 39
.ENTRIES     = 13
.KEY_BLOCK   = $11              ; in an entry
.LENGTH      = $15
.SAPLING     = $20
.TREE        = $30
.DIRECTORY   = $D0

blocks_get_prefix
        lda #0
        sta path
        rts

blocks_open
        lda #.DIRECTORY
        sta .storage
        +set .key, .ROOT_BLOCK
        ldx #0
        lda path+1
        cmp #'/'
        bne .component
        inx                     ; whatever the volume is called, it is this one
-       inx
        cpx path
        bcs .component
        lda path,x
        cmp #'/'
        bne -
.component
        stx .at
        jsr .rewind
        ldx .at
        cpx path
        bcs .opened
        lda .storage
        cmp #.DIRECTORY
        bne .missing
.search jsr .next_block
        bcs .missing
        lda #.FIRST_ENTRY
        sta SRCL
        lda #.ENTRIES
        sta TMPH
.entry  ldy #0
        lda (SRC),y
        and #$F0
        beq .other
        sta TMPL
        cmp #.DIRECTORY+1       ; a header
        bcs .other
        eor (SRC),y
        tay
        adc .at
        tax
        cpx path
        beq .compare
        bcs .other
        lda path+1,x
        cmp #'/'
        bne .other
.compare
        lda (SRC),y
        cmp path,x
        bne .other
        dex
        dey
        bne .compare
        beq .found
.other  lda SRCL
        clc
        adc #.ENTRY_SIZE
        sta SRCL
        bcc +
        inc SRCH
+       dec TMPH
        bne .entry
        beq .search
.missing
        lda #ERR_NO_FILE
        sec
        rts
.opened clc
        rts

.found  lda TMPL
        sta .storage
        eor (SRC),y
        sec
        adc .at
        tax
        ldy #.KEY_BLOCK
        lda (SRC),y
        sta .key
        iny
        lda (SRC),y
        sta .key+1
        ldy #.LENGTH
        lda (SRC),y
        sta file_size
        iny
        lda (SRC),y
        sta file_size+1
        lda .storage
        cmp #.TREE
        bne +
        lda #$FF                ; too long for anything
        sta file_size+1
+       jmp .component

.rewind +move .next, .key
        lda #0
        sta .index
        rts

blocks_load
        jsr .rewind
        +load file_size
; Each read starts with a new block.
blocks_read
        +store .left
-       lda DSTL
        pha
        lda DSTH
        pha
        jsr .next_block
        tax
        pla
        sta DSTH
        pla
        sta DSTL
        txa
        bcs .done
        +load .left
        cpy #2
        bcc .last_part
        dec .left+1
        dec .left+1
        +set TMP, 512
        jsr copy_up
        lda .left
        ora .left+1
        bne -
.last_part
        +move TMP, .left
        jsr copy_up
        clc
.done   rts

; Read the open file's next block. Out: SRC points at it; or carry set and A.
.next_block
        +load .next
        ldx .storage
        cpx #.SAPLING
        bne .whole
        jsr .read_block
        bcs .done
        ldy .index
        inc .index
        lda (SRC),y
        tax
        inc SRCH
        lda (SRC),y
        tay
        bne +
        txa
        beq .hole
+       txa
        jmp .read_block
.whole  ora .next+1             ; a directory's blocks are chained
        beq .at_end
        lda .next
        jsr .read_block
        bcs .done
        ldy #.NEXT_BLOCK
        lda (SRC),y
        sta .next
        iny
        lda (SRC),y
        sta .next+1
        rts
.at_end lda #ERR_END_OF_FILE
        sec
        rts
.hole   sta (SRC),y
        dec SRCH
        sta (SRC),y
        inc SRCH
        iny
        bne .hole
        dec SRCH
        rts

; Read block Y:A to the scratch pages. Out: as for .next_block.
.read_block
        +store .BLOCK
        lda #.READ
        sta .COMMAND
        lda #0
        sta .UNIT
        ldy scratch_page
        +store .BUFFER
        jsr CFFA1_DRIVER
        ldy #0
        sty SRCL
        ldy scratch_page
        sty SRCH
        rts

.at     !byte 0                 ; how much of `path` has been followed
.storage
        !byte 0
.key    !word 0
.next   !word 0
.index  !byte 0
.left   !word 0
