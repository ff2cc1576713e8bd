; What the boot blocks share: finding a sapling file in the root directory, and reading it.
;
; The boot block defines the zero-page variables entry (a word), blocks_left and index_at, the two
; buffers, kernel_name, read_block, give_up and the message no_kernel.

; Reads the kernel's index block. Out: blocks_left = its blocks after the first.
find_kernel
        lda #ROOT_BLOCK
        ldx #0
@block  ldy #>DIRECTORY_BUFFER
        sty entry+1
        jsr read_block
        lda #DIR_FIRST_ENTRY
@entry  sta entry
        ldy #kernel_name_end - kernel_name - 1
@letter lda (entry),y
        cmp kernel_name,y
        bne @next
        dey
        bpl @letter
        bmi @found
@next   lda entry
        clc
        adc #ENTRY_SIZE
        bcc @same_page
        inc entry+1
@same_page
        cmp #<(DIR_FIRST_ENTRY + ENTRIES_PER_BLOCK * ENTRY_SIZE)
        bne @entry
        lda DIRECTORY_BUFFER+DIR_NEXT
        ldx DIRECTORY_BUFFER+DIR_NEXT+1
        bne @block
        tay
        bne @block
        ldx #no_kernel - messages
        jmp give_up

@found  ldy #ENTRY_EOF          ; blocks after the first = (length - 1) / 512
        lda (entry),y
        cmp #1
        iny
        lda (entry),y
        sbc #0
        lsr
        sta blocks_left
        ldy #ENTRY_KEY+1
        lda (entry),y
        tax
        dey
        lda (entry),y
        ldy #>INDEX_BUFFER
        jsr read_block
        lda #0
        sta index_at
        sta entry
        rts

; Reads the kernel's next block to page Y. Out: N set if that was the last.
load_block
        ldx index_at
        lda INDEX_BUFFER,x
        ora INDEX_BUFFER+256,x
        beq @hole
        lda INDEX_BUFFER,x
        pha
        lda INDEX_BUFFER+256,x
        tax
        pla
        jsr read_block
@next   inc index_at
        dec blocks_left
        rts
@hole   sty entry+1
        tay
@clear  sta (entry),y
        inc entry+1
        sta (entry),y
        dec entry+1
        iny
        bne @clear
        beq @next
