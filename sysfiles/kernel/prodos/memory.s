; The memory map in the global page, and the 1K buffer that a caller lends with each open file.
; The buffer is reserved in the map, as programs expect, but blocks are cached in the kernel.

BUFFER_PAGES = 4
FIRST_BUFFER_PAGE = $08         ; above the text screen, whatever the map says

; Out: X = the byte of the map, and A = the bit, for page Y. Keeps Y.
map_bit
        tya
        and #7
        tax
        lda bit_masks,x
        pha
        tya
        lsr
        lsr
        lsr
        tax
        pla
        rts

; Fails unless X (high), A (low) bytes at fs_mem are free.
check_bytes
        sta fs_count
        stx fs_count+1
; The same for fs_count bytes, at least one.
fs_check_memory
        lda fs_count
        sec
        sbc #1
        tay
        lda fs_count+1
        sbc #0
        tax
        tya
        clc
        adc fs_mem
        txa
        adc fs_mem+1
        bcs bad_buffer
        cmp #>SLOT_ROMS
        bcs bad_buffer
        tay
@page   jsr map_bit
        and memory_map,x
        bne bad_buffer
        cpy fs_mem+1
        beq fs_mem_moved
        dey
        bcs @page
fs_mem_moved                    ; an ordinary pointer needs no more attention
        rts

bad_buffer
        +fs_fail ERR_BAD_BUFFER

; Out: X = the offset of the selected file's buffer page in file_buffers; Y = that page or 0.
buffer_of_file
        lda file_ref
        asl
        tax
        dex
        ldy file_buffers,x
        rts

; Gives the selected file the buffer named at offset X of the list.
claim_buffer
        txa
        tay
        jsr pointer_parameter
        lda fs_mem
        bne bad_buffer
        ldx fs_mem+1
        cpx #FIRST_BUFFER_PAGE
        bcc bad_buffer
        ldx #BUFFER_PAGES
        jsr check_bytes
        lda fs_mem+1
; Gives it the buffer at page A.
reserve_buffer
        pha
        jsr buffer_of_file
        pla
        sta file_buffers,x
        tay
        sec
; Marks the buffer at page Y as in use if carry is set, or else as free.
mark_buffer
        lda #BUFFER_PAGES
        sta step
        lda #0
        sbc #0
        sta step+1              ; the bits to clear again
@page   jsr map_bit
        sta scratch
        ora memory_map,x
        sta memory_map,x
        lda scratch
        and step+1
        eor memory_map,x
        sta memory_map,x
        iny
        dec step
        bne @page
        rts

; Frees the selected file's buffer, if it has one.
fs_on_close
        jsr buffer_of_file
        beq fs_mem_moved
        lda #0
        sta file_buffers,x
        clc
        bcc mark_buffer

set_buf
        jsr buffer_of_file
        tya
        pha
        jsr fs_on_close
        ldx #2
        +fs_try claim_buffer
        pla
        bcc @done
        jsr reserve_buffer
        jmp bad_buffer
@done   rts

get_buf
        jsr buffer_of_file
        tya
        ldy #3
        sta (list),y
        dey
        lda #0
        sta (list),y
        rts
