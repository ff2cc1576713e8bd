; The other banks of the Apple ///, which hold bytecode and the two sides of the overlay.
!zone apple3_banks

.OWNER       = $10              ; the first segment id that is not the system's
.SYSTEM_MAP  = $8F              ; the X-byte that reaches bank 0
.WINDOW      = $2000
.SECOND_BANK = $8000            ; of the pair that any other X-byte reaches

; Run the main routine at TMP.
call_main
        +load TMP
        pha
        tya
        pha
        jsr .load_vm
        pla
        sta TMPH
        pla
        sta TMPL
        jsr JMPTMP
; Keeps X.
load_transient
        ldy transient_page
        bne .load

modexec_entry
        jsr load_transient
        jsr cmd_modexec
.load_vm
        ldy vm_page
.load   lda #0
        +store SRC
        +set DST, OVERLAY
        +set TMP, OVERLAY_SIZE
        lda overlay_bank
; Copy TMP bytes from SRC in bank A to DST.
copy_from_bank
        sta XBYTES+SRCH
        bne .copy

; Copy TMP bytes from SRC to DST in code_bank.
copy_to_bank
        lda code_bank
; The same, to bank A.
copy_to_bank_a
        sta XBYTES+DSTH
.copy   jsr copy_up
        lda #0
        sta XBYTES+SRCH
        sta XBYTES+DSTH
        rts

; BRK is a SOS call here, so a stray opcode has its own way to report a crash.
on_bad_opcode
        jsr load_transient
        +load IP
        jmp watch_crash

; Get A pages within one bank. Out: carry set if there are none; else A = the segment's number,
; X = its X-byte and Y = its first page as that sees it.
find_segment
        sta .pages
        +sos SOS_FIND_SEG, .find_list
        cmp #1
        bcs .done
        ldy .base+1
        ldx #.SYSTEM_MAP
        lda .base
        beq +
        adc #$80-1
        tax
        tya
        adc #>(.SECOND_BANK-.WINDOW)
        tay
+       lda .segment
        clc
.done   rts

.find_list
        !byte 6, 0, .OWNER
.pages  !word 0
.base   !word 0, 0
.segment
        !byte 0

overlay_bank
        !byte 0
vm_page !byte 0
transient_page
        !byte 0
segments_held
        !byte 0
segments
        !fill SEGMENTS_MAX, 0
