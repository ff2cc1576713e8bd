; The way into and out of an MLI call: JSR $BF00, a call number, the address of a parameter list.
; It returns the error in A, with carry set and Z clear if there is one. X, Y, the zero page, the
; interrupt mask and the language card are as they were.

STATUS_CARRY    = %00000001
STATUS_ZERO     = %00000010
STATUS_DECIMAL  = %00001000
STATUS_BREAK    = %00010000
STATUS_NEGATIVE = %10000000

; Written out, as a loop would be half the cost of a short call.
!macro copy_zero_page .from, .to {
        !for .byte, 0, ZERO_PAGE_SIZE - 1 {
                lda .from + .byte
                sta .to + .byte
        }
}

; In: interrupts masked, the caller's status on the stack, X = its card switch.
dispatch
        cld
        stx caller_bank
        sty caller_y
        lda #$80
        sta mli_active
        +copy_zero_page ZERO_PAGE, saved_zero_page
        pla
        and #$FF - (STATUS_CARRY | STATUS_ZERO | STATUS_DECIMAL | STATUS_NEGATIVE)
        sta caller_status
        pla
        sta fs_mem
        clc
        adc #4
        sta mli_return
        pla
        sta fs_mem+1
        adc #0
        sta mli_return+1
        lda caller_status
        pha
        plp
        +fs_try run_call
        sei
        sta last_error
        tay
        +copy_zero_page saved_zero_page, ZERO_PAGE
        lda mli_return+1        ; an interrupt handler may have redirected this
        pha
        lda mli_return
        pha
        lda #STATUS_ZERO
        bcc @status
        tya
        and #STATUS_NEGATIVE
        ora #STATUS_CARRY
@status ora caller_status
        pha
        tya
        pha
        lda caller_x
        pha
        ldy caller_y
        asl mli_active
        ldx caller_bank
        jmp leave_kernel
