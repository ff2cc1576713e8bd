; SOS's memory calls, which share out the switched banks in runs of pages called segments.
; Callers name a page by bank and address; here pages are counted from the start of bank 0.

PAGES_PER_BANK  = 128
FIRST_USER_ID   = $10
ANY_BANKS       = 2             ; the highest search mode

; Out: X (high), A (low) = the number of page A of bank X. Keeps Y.
page_number
        sec
        sbc #>BANK_WINDOW
        asl
        sta scratch
        txa
        lsr
        tax
        lda scratch
        ror
        rts

; The reverse. Out: A = bank, X = page. Keeps Y.
bank_and_page
        pha
        asl
        txa
        rol
        sta scratch
        pla
        and #PAGES_PER_BANK-1
        clc
        adc #>BANK_WINDOW
        tax
        lda scratch
        rts

; Out: X (high), A (low) = the number of the page that the next parameter names.
next_page
        jsr next_word
        cpx #>BANK_WINDOW
        bcc bad_page
        cpx #>BANK_WINDOW_END
        bcs bad_page
        cmp top_bank
        beq @bank
        bcs bad_page
@bank   stx scratch
        tax
        lda scratch
        jmp page_number

bad_page
        +fs_fail ERR_BANK_OR_PAGE

; Sets limit to the last page of memory. Keeps Y.
highest_limit
        lda #(>BANK_WINDOW_END) - 1
        ldx top_bank
        jsr page_number
        sta limit
        stx limit+1
        rts

; Stores base and limit as the next two results.
put_range
        lda base
        ldx base+1
        jsr @page
        lda limit
        ldx limit+1
@page   jsr bank_and_page
        jmp put_word

; Out: carry set and X = the index of a segment that has a page from base to limit. Keeps Y.
find_overlap
        ldx #SEGMENTS-1
@next   lda segment_used,x
        beq @other
        lda limit
        cmp base_low,x
        lda limit+1
        sbc base_high,x
        bcc @other
        lda limit_low,x
        cmp base
        lda limit_high,x
        sbc base+1
        bcs @done
@other  dex
        bpl @next
        clc
@done   rts

; Makes base to limit a segment with the id in A. Out: A = its number. Keeps Y.
new_segment
        pha
        ldx #0
@next   lda segment_used,x
        beq @free
        inx
        cpx #SEGMENTS
        bne @next
        +fs_fail ERR_SEGMENTS_FULL
@free   pla
        sta segment_id,x
; Makes base to limit the range of the segment with index X. Out: A = its number.
store_segment
        lda base
        sta base_low,x
        lda base+1
        sta base_high,x
        lda limit
        sta limit_low,x
        lda limit+1
        sta limit_high,x
        inc segment_used,x
        inx
        txa
        rts

; Takes the next parameter as a segment number. Out: X and segment = its index; base and limit.
next_segment
        jsr next_byte
        tax
        dex
        cpx #SEGMENTS
        bcs @bad
        lda segment_used,x
        beq @bad
        stx segment
        lda base_low,x
        sta base
        lda base_high,x
        sta base+1
        lda limit_low,x
        sta limit
        lda limit_high,x
        sta limit+1
        rts
@bad    +fs_fail ERR_BAD_SEGMENT

; Out: X (high), A (low) = limit - base; carry clear if that is negative. Keeps Y.
range_span
        sec
        lda limit
        sbc base
        pha
        lda limit+1
        sbc base+1
        tax
        pla
        rts

request_seg
        jsr next_page
        sta base
        stx base+1
        jsr next_page
        sta limit
        stx limit+1
        jsr range_span
        bcs @ordered
        jmp bad_page
@ordered
        jsr find_overlap
        bcs no_room
        jsr next_byte
        jsr new_segment
        jmp put_byte

no_room
        +fs_fail ERR_NO_ROOM

FIND_ID     = 2
FIND_PAGES  = 3
FIND_BASE   = 5

find_seg
        jsr next_byte
        sta search_mode
        cmp #ANY_BANKS + 1
        lda #ERR_SEARCH_MODE
        bcs @fail
        iny
        jsr next_word
        sta pages
        stx pages+1
        ora pages+1
        beq @empty
        jsr find_gap
        bcc @largest
        jsr put_range
        ldy #FIND_ID
        lda (list),y
        jsr new_segment
        ldy #FIND_BASE+4
        jmp put_byte
@empty  lda #ERR_PAGE_COUNT
@fail   jmp fs_fail
@largest                        ; report the most that would fit, found bit by bit
        lda #0
        sta pages
        sta pages+1
        sta wanted
        lda #>1024
        sta wanted+1
@bit    jsr @flip
        jsr find_gap
        bcs @fits
        jsr @flip
@fits   lsr wanted+1
        ror wanted
        bcc @bit
        ldy #FIND_PAGES
        lda pages
        ldx pages+1
        jsr put_word
        lda pages
        ora pages+1
        beq no_room
        jsr find_gap
        jsr put_range
        jmp no_room
@flip   ldx #1
@byte   lda pages,x
        eor wanted,x
        sta pages,x
        dex
        bpl @byte
        rts

; Finds the highest run of `pages` (not 0) free pages that crosses no more bank boundaries than
; search_mode allows. Out: carry set, base and limit; or carry clear. Keeps Y.
find_gap
        jsr highest_limit
@try    clc                     ; base = limit + 1 - pages
        lda limit
        adc #1
        pha
        lda limit+1
        adc #0
        tax
        pla
        sec
        sbc pages
        sta base
        txa
        sbc pages+1
        sta base+1
        bcc @done
        lda search_mode
        cmp #ANY_BANKS
        beq @overlap
        lda base
        asl
        lda base+1
        rol
        adc search_mode
        sta scratch             ; the highest bank it may reach
        lda limit
        asl
        lda limit+1
        rol
        cmp scratch
        beq @overlap
        bcc @overlap
        lda limit
        and #$FF - (PAGES_PER_BANK - 1)
        ldx limit+1
        jmp @below
@overlap
        jsr find_overlap
        bcc @found
        lda base_low,x
        pha
        lda base_high,x
        tax
        pla
@below  sec                     ; try again below page X, A
        sbc #1
        sta limit
        txa
        sbc #0
        sta limit+1
        bcs @try
@done   rts
@found  sec
        rts

; By CHANGE_SEG's mode: the end that moves (an offset from base), and its step.
change_ends
        !byte 0, 0, limit - base, limit - base
change_steps
        !byte 1, $FF, 1, $FF
CHANGE_PAGES = 3

; Moves one end a page at a time. If it is stopped, nothing changes and the list shows how far it
; could have gone.
change_seg
        jsr next_segment
        jsr next_byte
        sta search_mode
        cmp #change_steps - change_ends
        bcc @mode
        +fs_fail ERR_CHANGE_MODE
@mode   jsr next_word
        jsr start_count
        ldx segment
        dec segment_used,x      ; so that it is not in its own way
@page   lda fs_done
        cmp fs_count
        lda fs_done+1
        sbc fs_count+1
        ldx segment
        bcc @move
        jmp store_segment
@move   ldy search_mode
        ldx change_ends,y
        lda change_steps,y
        bpl @up
        lda base,x
        bne @down
        dec base+1,x
        bmi @stopped
@down   dec base,x
        jmp @check
@up     inc base,x
        bne @check
        inc base+1,x
@check  jsr range_span
        bcc @stopped
        jsr find_overlap
        bcs @stopped
        lda limit
        ldx limit+1
        jsr bank_and_page
        clc
        sbc top_bank
        bcs @stopped
        inc fs_done
        bne @page
        inc fs_done+1
        bne @page
@stopped
        ldx segment
        inc segment_used,x
        ldy #CHANGE_PAGES
        jsr put_done
        jmp no_room

get_seg_info
        jsr next_segment
        jsr put_range
        jsr range_span
        adc #0                  ; carry is set
        bcc @pages
        inx
@pages  jsr put_word
        ldx segment
        lda segment_id,x
        jmp put_byte

get_seg_num
        jsr next_page
        sta base
        stx base+1
        sta limit
        stx limit+1
        jsr find_overlap
        bcc @none
        inx
        txa
        jmp put_byte
@none   +fs_fail ERR_NO_SEGMENT

; Segment 0 means all that have a user's id.
release_seg
        lda (list),y
        beq @all
        jsr next_segment
        dec segment_used,x
        rts
@all    ldx #SEGMENTS-1
@next   lda segment_id,x
        cmp #FIRST_USER_ID
        bcc @keep
        lda #0
        sta segment_used,x
@keep   dex
        bpl @next
        rts
