; The shell's commands for directories. The machine supplies, besides list_volumes:
;   os_get_prefix  the prefix, with its final slash, to `path`
;   os_set_prefix  from `path`, which must be a directory
;   os_read        the next Y:A bytes of the open file, to DST
!zone directories

.BLOCK_SIZE   = 512
.FIRST_ENTRY  = 4
.ENTRY_SIZE   = 39
.BLOCK_ENTRIES = 13
.HEADER_ENTRY_SIZE = $1F        ; where a header says how long entries are

; Print the prefix, which is left in `path`.
print_prompt
        jsr os_get_prefix
        +address path
        jmp print_string

; Make `path` the command's word, or the prefix if there is none.
word_to_path
        jsr os_get_prefix
        lda INPUT
        beq subject_is_path
        lda #0
        sta path
        jsr extend_path
        bcs .fail
; Out: A is not 0.
subject_is_path
        +set subject, path
        rts

; "/" alone is the parent; with more, it begins a full path.
go_up   beq +
        ldy #0
        jsr next_word
        bne change_prefix
+       jsr word_to_path
        lda path
        beq .done
        dec path
        jsr find_last_slash
        cpx #2
        bcc .done
        stx path
        bcs .set
change_prefix
        jsr word_to_path
.set    jsr os_set_prefix
        bcs .fail
.done   rts

catalog jsr word_to_path
        jsr find_scratch
        jsr os_open
        bcs .fail
        jsr .read_block
        bcs .not_directory
        ldy #.HEADER_ENTRY_SIZE
        lda (cursor),y
        cmp #.ENTRY_SIZE
        bne .not_directory
        ldy #0
        sty catalog_column
        lda (cursor),y
        cmp #$E0
        bcs .block
.not_directory
        lda #ERR_NOT_DIRECTORY
.fail   jmp fail
.block  lda #.BLOCK_ENTRIES
        sta site
-       jsr print_entry
        lda cursor
        clc
        adc #.ENTRY_SIZE
        sta cursor
        bcc +
        inc cursor+1
+       dec site
        bne -
        jsr .read_block
        bcc .block
        rts

; Out: `cursor` = the block's first entry, or carry set at the end.
.read_block
        ldx scratch_page
        dex
        dex
        stx DSTH
        stx cursor+1
        lda #.FIRST_ENTRY
        sta cursor
        +address .BLOCK_SIZE
        sta DSTL
        jsr os_read
        bcc +
        cmp #ERR_END_OF_FILE
        bne .fail
+       rts
