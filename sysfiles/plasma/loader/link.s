; Checks and links a module that has been read into memory.
!zone link

.RLD_DEF      = $02
.RLD_INTERNAL = $81
.RLD_EXTERNAL = $91
.RLD_SIZE     = 4
.ESD_EXPORT   = $08
.ESD_IMPORT   = $10

; In: origin, code_start, code_end, data_shift, stubs and stubs_end; file_size
; is the file's end; module_flags.
; Out: the heap mark is in the module's list of symbols, after its exports.
link_module
        ldx scratch_page
        stx imports_low+1
        inx
        stx imports_high+1
        lda #0
        sta imports_low
        sta imports_high
        jsr check_code
        lda #0
        sta code_bank
        sta code_shift
        sta code_shift+1
!if AUX_CODE | FAR_CODE {
        jsr place_code
}
        +move cursor, code_end
.next_def
        ldy #0
        lda (cursor),y
        cmp #.RLD_DEF
        bne .defined
        jsr .read_address
        jsr .make_stub
        lda #.RLD_SIZE
        jsr .advance
        jmp .next_def
.defined
        lda cursor
        pha
        lda cursor+1
        pha
        jsr .skip_fixups
        jsr .resolve_imports
        pla
        sta cursor+1
        pla
        sta cursor
        jsr .apply_fixups
        jsr .skip_fixups

        +load code_end
!if AUX_CODE | FAR_CODE {
        ldx code_bank
        beq +
        jsr store_code
        +load code_start
}
+       +store heap
        jsr begin_symbols
; The list overwrites the file, but never overtakes `cursor`.
.enter_exports
        jsr .read_entry
        beq .linked
        cmp #.ESD_EXPORT
        bne .enter_exports
        jsr .find_stub
        jsr add_symbol
        jmp .enter_exports

; In: `value` = the main routine's module address. Out: TMP = what to call.
link_main
        jsr .shift_value
        jsr .is_code
        bcc +
        jsr .make_stub
+       +move TMP, value
.linked rts

; Step `cursor` over the fixups and the zero that ends them.
.skip_fixups
        ldy #0
-       lda (cursor),y
        beq +
        iny
        iny
        iny
        iny
        bne -
        inc cursor+1
        bne -
+       iny
        tya
.advance
        clc
        adc cursor
        sta cursor
        bcc +
        inc cursor+1
+       rts

; Out: `value` = where the module address after (cursor),Y is loaded.
.read_address
        iny
        lda (cursor),y
        sta value
        iny
        lda (cursor),y
        sta value+1
.shift_value
        +add value, value, data_shift
        rts

; Out: carry set if `value` is within the loaded bytecode.
.is_code
        +compare value, code_end
        bcs +
        +compare value, code_start
        rts
+       clc
        rts

; Give the function at `value` a stub. Out: `value` = the stub.
.make_stub
        jsr .is_code
        bcc .damaged
        lda stubs_end           ; the file starts just before `origin`
        adc #STUB_SIZE-1
        tax
        lda stubs_end+1
        adc #0
        pha
        cpx origin
        sbc origin+1
        bcs .damaged
        ldy #0
        lda #JSR_OPCODE
        sta (stubs_end),y
        iny
        +stub_entry_low
        sta (stubs_end),y
        iny
        lda #>STUB_ENTRY
        sta (stubs_end),y
        iny
        lda value               ; the carry is still clear
        adc code_shift
        sta (stubs_end),y
        iny
        lda value+1
        adc code_shift+1
        sta (stubs_end),y
!if FAR_CODE {
        iny
        lda code_bank
        sta (stubs_end),y
}
        +move value, stubs_end
        stx stubs_end
        pla
        sta stubs_end+1
        rts

.damaged
        jmp damaged

; Read the ESD entry at `cursor` to `name`, and step over it. Out: `value` = its
; word, as an address; X = its low byte; A = its kind, with Z set at the end.
.read_entry
        ldy #0
        lda (cursor),y
        beq .ended
        jsr read_name
        lda (cursor),y
        beq .damaged
        pha
        iny
        lda (cursor),y
        tax
        dey
        jsr .read_address
        iny
        tya
        jsr .advance
        pla
.ended  rts

; Check the ESD at `cursor`, and fill the tables of imports.
.resolve_imports
        lda #0
        tay
-       sta (imports_high),y    ; no symbol is in page 0
        iny
        bne -
.next_import
        +compare cursor, file_size
        bcs .damaged
        jsr .read_entry
        beq .ended
        cmp #.ESD_EXPORT
        beq .next_import
        cmp #.ESD_IMPORT
        bne .damaged
        stx TMPL
        jsr find_symbol
        bcs .undefined
        ldy TMPL
        lda value
        sta (imports_low),y
        lda value+1
        sta (imports_high),y
        bcc .next_import
.undefined
        +set subject, name
        lda #ERR_UNDEFINED
        jmp fail

; If `value` is a bytecode function, make it the function's stub.
.find_stub
        jsr .is_code
        bcc .done
        +add TMP, value, code_shift
        +move SRC, stubs
        ldy #3
.next_stub
        lda (SRC),y
        cmp TMPL
        bne +
        iny
        lda (SRC),y
        dey
        cmp TMPH
        beq .found_stub
+       lda SRCL
        clc
        adc #STUB_SIZE
        sta SRCL
        bcc .next_stub
        inc SRCH
        lda stubs_end+1
        cmp SRCH
        bcs .next_stub
        rts
.found_stub
        +compare SRC, stubs_end
        bcs .done
        +move value, SRC
.done   rts

; `site` is the byte before each word to patch: in bytecode, its opcode.
; Large modules have thousands of these, so the usual kinds call nothing.
.apply_fixups
        ldy #0
        lda (cursor),y
        beq .done
        tax
        iny
        clc
        lda (cursor),y
        adc origin
        sta site
        iny
        lda (cursor),y
        adc origin+1
        sta site+1
        bcs .bad_fixup
        cmp code_end+1
        bcs .near_end
.in_range
        cpx #.RLD_INTERNAL
        bne .external
        dey
        clc
        lda (site),y
        adc data_shift
        tax
        iny
        lda (site),y
        adc data_shift+1
        cmp code_start+1
        bcs .maybe_function
; In: A:X = the word, Y = 2.
.patch  sta (site),y
        dey
        txa
        sta (site),y
        lda cursor
        clc
        adc #.RLD_SIZE
        sta cursor
        bcc .apply_fixups
        inc cursor+1
        bcs .apply_fixups
.near_end
        +compare site, code_end
        bcc .in_range
.bad_fixup
        jmp damaged

; Go to .otherwise unless `site` is a CALL instruction. Out: Y = 0.
!macro expect_call .otherwise {
        ldy #0
        +compare site, code_start
        bcc .otherwise
        lda (site),y
        cmp #OP_CALL
        bne .otherwise
}

.maybe_function
        stx value
        sta value+1
        cpx code_start
        sbc code_start+1
        bcc .patch_value
        cpx code_end
        lda value+1
        sbc code_end+1
        bcs .patch_value
        +expect_call .function_address
        lda #OP_CALL_DIRECT
        sta (site),y
        txa
        clc
        adc code_shift
        tax
        lda value+1
        adc code_shift+1
        ldy #2
        bne .patch
.function_address
        jsr .find_stub
.patch_value
        ldx value
        lda value+1
        ldy #2
        bne .patch

.external
        cpx #.RLD_EXTERNAL
        bne .bad_fixup
        iny
        lda (cursor),y
        tay
        lda (imports_high),y
        beq .bad_fixup
        tax
        lda (imports_low),y
        ldy #1
        clc
        adc (site),y
        sta value
        iny
        txa
        adc (site),y
        sta value+1
!if AUX_CODE {
        ; A call to a stub for the caller's own bank need not go through it.
        +expect_call .patch_value
        lda (value),y
        cmp #JSR_OPCODE
        bne .patch_value
        iny
        +stub_entry_low
        cmp (value),y
        bne .patch_value
        iny
        lda #>STUB_ENTRY
        cmp (value),y
        bne .patch_value
        iny
        lda (value),y
        tax
        iny
        lda (value),y
        stx value
        sta value+1
        ldy #0
        lda #OP_CALL_DIRECT
        sta (site),y
}
        jmp .patch_value
