; Finds a module, loads its dependencies, reads it, links it and runs its main routine.
;
; On the heap a module is its stubs, its file as far as the end of the data (or
; of the bytecode, if that has nowhere else to go), and its symbols.
!zone loader

; A module's header
.LENGTH   = 0
.MAGIC    = 2
.FLAGS    = 4
.CODE     = 6
.DEFS     = 8
.INIT     = 10
.IMPORTS  = 12
MODULE_BASE = $1000             ; the module address of .MAGIC

; While its dependencies load, a module has a frame: its path, then its header.
.HEADER     = 1+PATH_MAX
.CLOSED     = .HEADER+HEADER_MAX+1 ; after a zero; set once a dependency has been loaded
.FRAME_SIZE = .CLOSED+1
.MAX_DEPTH  = 16
.SPARE      = NAME_MAX+8        ; after the file: zeros, and later room for a symbol

; Set scratch_page, below the frames and with two more pages free beneath it.
find_scratch
        lda PPH
        sec
        sbc #SCRATCH_PAGES
        sta scratch_page
        sbc #3
        cmp heap+1
        bcs +
        jmp out_of_memory
+       rts

; Make `path` the string at Y:A.
set_path
        +store SRC
        +set DST, path
        jmp copy_string

; Copy `path` to Y:A, which is left in DST.
copy_path
        +store DST
        +set SRC, path
        jmp copy_string

; Add `subject` to `path` in upper case. Out: carry set and A if that is too long.
extend_path
        ldy #0
        lda (subject),y
        sta TMPL
        ldx path
-       cpy TMPL
        beq .extended
        cpx #PATH_MAX
        bcs +
        iny
        lda (subject),y
        jsr upper_case
        inx
        sta path,x
        stx path
        bne -
.extended
        clc
+       lda #ERR_BAD_NAME
        rts

; Out: X = the length of `path` up to its last slash, or 0; Z to match.
find_last_slash
        ldx path
        beq +
-       lda path,x
        cmp #'/'
        beq +
        dex
        bne -
+       txa
        rts

; Open `subject`: beside the importer, whose path is in `path`, then under the
; prefix, then among the libraries. Out: `path` is where it was found.
.open
        lda depth
        beq .as_given
        jsr find_last_slash
        beq .as_given
        jsr .try_after
        bcc .opened
.as_given
        ldx #0
        jsr .try_after
        bcc .opened
        pha
        +address syspath
        jsr set_path
        jsr .try
        pla
        bcc .opened
        jmp fail
.try_after
        stx path
.try    jsr extend_path
        bcs .opened
        jmp os_open
.opened rts

; Out: Y:A = the word at offset Y of the header.
.header_word
        lda (IFP),y
        pha
        iny
        lda (IFP),y
        tay
        pla
        rts

; Move IFP and PP by Y:A.
.move_frames
        clc
        adc IFPL
        sta IFPL
        sta PPL
        tya
        adc IFPH
        sta IFPH
        sta PPH
        rts

; Read the header to the frame. Out: A = the file offset of the dependencies,
; or 0 for a plain relocatable file, which is given a header with nothing in it.
.read_header
        +load IFP
        jsr copy_path
        lda #0
        ldy #.FRAME_SIZE
-       dey
        sta (IFP),y
        cpy #.HEADER
        bne -
        tya
        clc
        adc DSTL
        sta DSTL
        bcc +
        inc DSTH
+       jsr os_header
        bcs .fail
        ldy #.HEADER+.MAGIC
        jsr .header_word
        cmp #$02
        bne .plain
        cpy #$65
        bne .plain
        lda #.IMPORTS
.check_length
        pha
        ldy #.HEADER+.LENGTH
        jsr .header_word
        cmp file_size
        tya
        sbc file_size+1
        pla
        bcc +
        bne .damaged
.not_module
        lda #ERR_NOT_MODULE
.fail   jmp fail
+       rts
.damaged
        jmp damaged
.plain  lda depth               ; it has no main routine, so only a library can be plain
        beq .not_module
        lda #0
        ldy #.HEADER+.IMPORTS
-       sta (IFP),y
        dey
        cpy #.HEADER+.MAGIC
        bne -
        beq .check_length

; Load and run the module that `subject` names. Errors go to `fail`.
load_module
        +address -.FRAME_SIZE
        jsr .move_frames
        jsr find_scratch
        jsr .open
        jsr subject_is_path
        jsr .read_header
        tay
        beq .plain_data
        ldy #.HEADER+.FLAGS
        lda (IFP),y
        ora sysflags
        sta sysflags
!if PLASMA_DIALECT = 2 {
        iny
        lda (IFP),y
        and #SHARED_FLAGS
        ora sysflags+1
        sta sysflags+1
}
        ldy #.HEADER+.IMPORTS
.next_dependency
        +move cursor, IFP
        lda (cursor),y
        beq .have_dependencies
        jsr read_name
        cpy #.HEADER+HEADER_MAX
        bcs .damaged
        tya
        pha
        jsr find_symbol
        bcc +
        jsr .load_dependency
+       pla
        tay
        bne .next_dependency
.plain_data
        ldy #.HEADER+.MAGIC-1
.have_dependencies
        tya
        sec
        sbc #.HEADER
        pha                     ; the data's offset from `origin`, plus one
        jsr .read_file
        ldy #.HEADER+.FLAGS+1
        lda (IFP),y
        sta module_flags
        jsr link_module
        pla
        clc
        adc origin
        sta value
        lda origin+1
        adc #0
        sta value+1
        jsr .name_module
        jsr add_symbol
        jsr end_symbols
; `subject` is the module's name, and data_shift, code_shift and code_bank are set.
watch_module_loaded
        ldy #.HEADER+.INIT
        jsr .header_word
        +store value
        +address .FRAME_SIZE
        jsr .move_frames
        lda value+1
        tay
!if PLASMA_DIALECT = 1 {
        beq .returned           ; with Y:A = 0
} else {
        bne +
        ldy #>MODKEEP           ; a module with no main routine stays
        bne .returned
+
}
        jsr link_main
        lda subject+1
        pha
        lda subject
        pha
        ldx stack_top
        jsr call_main
watch_main_returned
        pla
        sta subject
        pla
        sta subject+1
        +move PP, IFP
        jsr pop_word
.returned
        +store run_result
        tya
        bmi +
        rts
+       lda depth
        cmp #1
        lda #ERR_NEGATIVE
        adc #0                  ; ERR_LIBRARY for a dependency
        jmp unwind

; Load the module in `name`, then make the importer the subject again.
.load_dependency
        jsr os_close
        +set subject, name
        inc depth
        lda depth
        cmp #.MAX_DEPTH
        lda #ERR_CIRCULAR
        bcs .give_up
        jsr load_module
        dec depth
        +load IFP
        jsr set_path
        jsr subject_is_path
        ldy #.CLOSED
        sta (IFP),y
        rts
.give_up
        jmp fail

; Take room for the stubs and the file, and read it.
; Out: what link_module needs.
.read_file
        ldy #.CLOSED
        lda (IFP),y
        beq .is_open
        jsr find_scratch
        jsr os_open
        bcs .give_up
.is_open
        ldy #.HEADER+.DEFS
        jsr .header_word
        +store value
        ldx #STUB_SIZE          ; code_end = the stubs' size
        lda #0
        sta code_end
        sta code_end+1
-       +add code_end, code_end, value
        bcs .too_big
        dex
        bne -
        +add value, code_end, file_size
        bcs .too_big
        lda value
        adc #.SPARE
        ldy value+1
        bcc +
        iny
        beq .too_big
+       jsr heap_take
        bcs .too_big
        lda heap+1
        cmp scratch_page
        bcc +
.too_big
        jmp out_of_memory
+   !for .byte, 0, 1 {          ; the carry is clear
        lda DST+.byte
        sta stubs+.byte
        sta stubs_end+.byte
        adc code_end+.byte
        sta origin+.byte
        sta DST+.byte
    }
        jsr os_load
        bcs .give_up
        jsr os_close
        +add file_size, file_size, origin
        ldy #.SPARE-1           ; every walk of a damaged file stops at these
        lda #0
-       sta (file_size),y
        dey
        bpl -
        inc origin
        bne +
        inc origin+1
+       clc
        lda origin
        adc #<(1-MODULE_BASE)
        sta data_shift
        lda origin+1
        adc #>(1-MODULE_BASE)
        sta data_shift+1
        ldy #.HEADER+.LENGTH
        sec
        lda (IFP),y
        adc origin
        sta code_end
        iny
        lda (IFP),y
        adc origin+1
        sta code_end+1
        ldy #.HEADER+.CODE
        jsr .header_word
        cpy #0
        bne +
        +move code_start, code_end
        rts
+       clc
        adc data_shift
        sta code_start
        tya
        adc data_shift+1
        sta code_start+1
        +compare origin, code_start
        bcs +
        +compare code_end, code_start
        bcc +
        rts
+       jmp damaged

; Set `name` to the last part of `path`.
.name_module
        jsr find_last_slash
        ldy #0
-       inx
        iny
        lda path,x
        sta name,y
        cpx path
        bcs +
        cpy #NAME_MAX
        bcc -
+       sty name
        rts
