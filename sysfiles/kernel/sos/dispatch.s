; The way into and out of the kernel. A call is BRK, a call number and the address of a parameter
; list. It returns the error in A, with N and Z set from it; X, Y and the other flags are kept.

STATUS_ZERO     = %00000010
STATUS_DECIMAL  = %00001000
STATUS_BREAK    = %00010000
STATUS_NEGATIVE = %10000000

; Offsets from S once A, X and Y are pushed.
FRAME_A         = STACK + 3
FRAME_STATUS    = STACK + 4
FRAME_ADDRESS   = STACK + 5

; Moves to the kernel's zero page and the true stack, where it pushes the old ones. S stays as it
; is: either the stack is the same, or the kernel has nothing on its own.
!macro enter_kernel {
        ldx ENVIRONMENT
        ldy ZERO_PAGE_REGISTER
        txa
        and #ENV_SCREEN
        ora #ENV_KERNEL
        sta ENVIRONMENT
        lda #KERNEL_ZERO_PAGE
        sta ZERO_PAGE_REGISTER
        txa
        pha
        tya
        pha
}

; The reverse, except that the screen stays on or off as the console left it. Keeps Y.
!macro leave_kernel {
        pla
        sta ZERO_PAGE_REGISTER
        pla
        eor ENVIRONMENT
        and #$FF - ENV_SCREEN
        eor ENVIRONMENT
        sta ENVIRONMENT
}

; Both IRQ and BRK come here.
interrupt
        pha
        txa
        pha
        tya
        pha
        cld
        tsx
        lda FRAME_STATUS,x
        and #STATUS_BREAK
        bne system_call
        +enter_kernel
        jsr console_interrupt
        +leave_kernel
resume  pla
        tay
        pla
        tax
        pla
        rti

system_call
        lda FRAME_STATUS,x
        and #$FF - (STATUS_NEGATIVE | STATUS_ZERO)
        sta FRAME_STATUS,x
        and #$FF - STATUS_DECIMAL
        sta call_status
        clc
        lda FRAME_ADDRESS,x     ; BRK pushed the address after the call number
        sta call_address
        adc #2
        sta FRAME_ADDRESS,x
        lda FRAME_ADDRESS+1,x
        sta call_address+1
        adc #0
        sta FRAME_ADDRESS+1,x
        +enter_kernel
        tax
        lda call_status         ; interrupts are as the caller had them
        pha
        plp
        +fs_try run_call
        sei
        tay
        +leave_kernel
        tsx
        tya
        sta FRAME_A,x
        beq @zero
        and #STATUS_NEGATIVE
        jmp @flags
@zero   lda #STATUS_ZERO
@flags  ora FRAME_STATUS,x
        sta FRAME_STATUS,x
        jmp resume

!macro call .number, .count, .routine {
        !byte .number, .count
        !word .routine - 1
}
CALL_SIZE = 4

; The busiest come first.
calls   +call $CB, 3, write
        +call $CA, 4, read
        +call $82, 3, d_status
        +call $83, 3, d_control
        +call $C0, 3, create
        +call $C1, 1, destroy
        +call $C2, 2, rename
        +call $C3, 3, set_file_info
        +call $C4, 3, get_file_info
        +call $C5, 4, volume
        +call $C6, 1, set_prefix
        +call $C7, 2, get_prefix
        +call $C8, 4, open
        +call $C9, 3, newline
        +call $CC, 1, close
        +call $CD, 1, flush
        +call $CE, 3, set_mark
        +call $CF, 2, get_mark
        +call $D0, 3, set_eof
        +call $D1, 2, get_eof
        +call $D2, 1, set_level
        +call $D3, 1, get_level
        +call $80, 5, d_read
        +call $81, 4, d_write
        +call $84, 2, get_dev_num
        +call $85, 4, d_info
        +call $40, 4, request_seg
        +call $41, 6, find_seg
        +call $42, 3, change_seg
        +call $43, 5, get_seg_info
        +call $44, 2, get_seg_num
        +call $45, 1, release_seg
        +call $60, 1, set_fence
        +call $61, 1, get_fence
        +call $62, 1, set_time
        +call $63, 1, get_time
        +call $64, 2, joystick
        +call $65, 0, terminate
CALLS_SIZE = * - calls

; Runs the call, with Y at its first parameter. In: X = the caller's zero page.
run_call
        lda #ERR_ZERO_PAGE
        cpx #USER_ZERO_PAGE
        bne @fail
        lda boot_device
        sta first_device
        sec
        lda call_address
        sbc #1
        sta fs_ent
        lda call_address+1
        sbc #0
        jsr user_page
        sta fs_ent+1
        ldy #2
        lda (fs_ent),y
        jsr user_page
        sta list+1
        dey
        lda (fs_ent),y
        sta list
        dey
        lda (fs_ent),y
        ldx #0
@next   cmp calls,x
        beq @known
        !for .byte, 1, CALL_SIZE { inx }
        cpx #CALLS_SIZE
        bne @next
watch_unknown_call = *
        lda #ERR_BAD_CALL
@fail   jmp fs_fail
@known  lda (list),y
        cmp calls+1,x
        bne @miscounted
        lda calls+3,x
        pha
        lda calls+2,x
        pha
        iny
        rts
@miscounted
watch_miscounted_call = *
        +fs_fail ERR_PARAMETERS

; Out: A = the page that the caller knows as page A, whose zero page and stack are elsewhere.
user_page
        cmp #2
        bcs @done
        ora #USER_ZERO_PAGE
@done   rts
