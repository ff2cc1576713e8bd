; The symbol table: a chain of lists, CMDSYS's first and then one on the heap
; for each module. An entry is a string and its value. A list ends with a zero
; and the address of the next list, whose high byte is zero if there is none.
!zone symbols

; Copy the DCI string at (cursor),Y to `name`, cut to NAME_MAX. Out: Y past it.
read_name
        ldx #0
-       lda (cursor),y
        cpx #NAME_MAX
        bcs +
        and #$7F
        inx
        sta name,x
+       lda (cursor),y
        iny
        beq .endless
        asl
        bcs -
        stx name
        rts
.endless
        jmp damaged

; Look `name` up. Out: `value`, or carry set if it is not there.
find_symbol
        +address .builtin
.list   sty site+1
.entry  sta site
.compare
        ldy #0
        lda (site),y
        beq .end_of_list
        cmp name
        bne .skip
        tay
-       lda (site),y
        cmp name,y
        bne .differs
        dey
        bne -
        ldy name
        jsr .read_value
        +store value
        clc
        rts
.differs
        lda name
.skip   clc
        adc #3
        adc site
        bcc .entry
        inc site+1
        bcs .entry
.end_of_list
        jsr .read_value
        cpy #0
        bne .list
        rts

; Out: Y:A = the word after (site),Y.
.read_value
        iny
        lda (site),y
        tax
        iny
        lda (site),y
        tay
        txa
        rts

; Start a module's list at the heap mark.
begin_symbols
        +load heap
; Make Y:A the list that follows the newest.
.chain  pha
        +move SRC, symbols_tail
        tya
        ldy #2
        sta (SRC),y
        dey
        pla
        sta (SRC),y
        rts

; Add `name` and `value` to the list being made. Out: `subject` = its copy of the name.
add_symbol
        +move subject, heap
        ldy #$FF
-       iny
        lda name,y
        sta (subject),y
        cpy name
        bne -
        iny
        lda value
        sta (subject),y
        iny
        lda value+1
        sta (subject),y
        iny
        lda #0
        sta (subject),y
        tya
.take   clc
        adc heap
        sta heap
        bcc +
        inc heap+1
+       rts

; Finish the list being made.
end_symbols
        +move symbols_tail, heap
        lda #3
        jsr .take
; Forget any lists after the one that symbols_tail ends.
cut_symbols
        ldy #0
        beq .chain

; A program has released the heap under modules that it ran and that asked to be kept. Keeps X.
drop_freed_symbols
        +address builtin_tail
.kept   +store symbols_tail
        +store SRC
        ldy #2
        lda (SRC),y
        sta DSTH
        dey
        lda (SRC),y
        dey
.listed sta DSTL
        +compare DST, heap
        bcs cut_symbols
        lda (DST),y
        bne +
        +load DST
        bne .kept
+       adc #3
        adc DSTL
        bcc .listed
        inc DSTH
        bcs .listed

.builtin
        !text 6, "CMDSYS"          : !word cmdsys
        !text 6, "MACHID"          : !word MACHID
        !text 4, "PUTS"            : !word cmd_puts
        !text 4, "PUTC"            : !word cmd_putc
        !text 5, "PUTLN"           : !word cmd_putln
        !text 4, "PUTI"            : !word cmd_puti
        !text 4, "PUTB"            : !word cmd_putb
        !text 4, "PUTH"            : !word cmd_puth
        !text 4, "GETC"            : !word cmd_getc
        !text 4, "GETS"            : !word cmd_gets
!if PLASMA_DIALECT = 1 {
        !text 4, "HOME"            : !word cmd_home
        !text 3, "CLS"             : !word cmd_home
        !text 6, "GOTOXY"          : !word cmd_gotoxy
}
        !text 7, "TOUPPER"         : !word cmd_toupper
        !text 4, "SEXT"            : !word cmd_sext
        !text 6, "DIVMOD"          : !word cmd_divmod
        !text 5, "ISUGT"           : !word cmd_isugt
        !text 5, "ISUGE"           : !word cmd_isuge
        !text 5, "ISULT"           : !word cmd_isult
        !text 5, "ISULE"           : !word cmd_isule
        !text 6, "MEMSET"          : !word cmd_memset
        !text 6, "MEMCPY"          : !word cmd_memcpy
        !text 6, "STRCPY"          : !word cmd_strcpy
        !text 6, "STRCAT"          : !word cmd_strcat
        !text 8, "HEAPMARK"        : !word cmd_heapmark
        !text 9, "HEAPAVAIL"       : !word cmd_heapavail
        !text 9, "HEAPALLOC"       : !word cmd_heapalloc
        !text 14, "HEAPALLOCALIGN" : !word cmd_heapallocalign
        !text 11, "HEAPRELEASE"    : !word cmd_heaprelease
        !text 4, "CALL"            : !word cmd_call
        !text 7, "SYSCALL"         : !word cmd_syscall
builtin_tail
        !byte 0, 0, 0
