; The PLASMA virtual machine, for every machine. Include it after vm.inc, and
; table.s on a page boundary. The folder v2 has the handlers that only 2.x needs.
;
; A handler is entered with X indexing the top of the evaluation stack and
; IP + Y at its opcode, and goes to NEXTOP with Y at its last byte. Y must not
; wrap, so calls, branches, strings, addresses and stores add it to IP once it
; passes 127; compilers put one of those in every 120 bytes.
;
; While bytecode runs from auxiliary memory, reads come from there and writes
; go to main memory. So a load switches banks, and a store need not.

; A = the next operand byte.
!macro operand {
        iny
        lda (IP),y
}

; Copy the next two operand bytes to .to.
!macro word_operand .to {
        +operand
        sta .to
        +operand
        sta .to+1
}

; Step over the operator of a pair such as LLW ADD, which in 2.x is one instruction.
!macro over_operator {
    !if PLASMA_DIALECT = 1 {
        iny
    }
}

; Read from main memory, until next_after_data or code_bank.
!macro data_bank {
    !if AUX_CODE {
        sta RAMRD_MAIN
    }
}

; Go on to the next instruction, from either bank. On the II these jumps are
; assembled as a chain, which the installer aims at DISPATCH, or with 64K at NEXTOP.
!set exit_chain = 0
!macro next_after_data {
    !if AUX_CODE {
        jmp exit_chain
        !set exit_chain = *-2
    } else {
        jmp NEXTOP
    }
}

; Read from the memory that holds the bytecode.
!macro code_bank {
    !if AUX_CODE {
        bit IN_AUX
        bpl *+5
        sta RAMRD_AUX
    }
}

; Save Y in IPY and point it at the local whose offset is in A.
!macro point_at_local {
        sty IPY
        tay
        +data_bank
}

; Install the dispatch code and JMPTMP. Out: X = the empty stack.
vm_reset
        ldx #dispatch_end-dispatch_image-1
-       lda dispatch_image,x
        sta DISPATCH,x
        dex
        bpl -
        lda #JMP_OPCODE
        sta JMPTMP
        lda #0
        sta IN_AUX
        lda #STACK_CANARY
        sta ESTKH-1
        ldx #STACK_EMPTY
        rts

dispatch_image
        sta RAMRD_MAIN
        iny
        lda $FFFF,y             ; the operand is IP
        sta OPCODE
        jmp (opcode_table)
dispatch_end
!if DISPATCH+dispatch_end-dispatch_image != OPCODE+2 { !error "the dispatch code does not match vm.inc" }

op_undefined
!if FAR_CODE {
        jmp on_bad_opcode
} else {
        +data_bank
        brk
}

!source "sysfiles/plasma/vm/interrupts.inc"
!source "sysfiles/plasma/vm/arithmetic.s"
!source "sysfiles/plasma/vm/muldiv.s"
!source "sysfiles/plasma/vm/memory.s"
!source "sysfiles/plasma/vm/branches.s"
!source "sysfiles/plasma/vm/calls.s"
!source "sysfiles/plasma/vm/strings.s"
!if FUSION | (PLASMA_DIALECT = 2) {
    !source "sysfiles/plasma/vm/combined.s"
}
!if PLASMA_DIALECT = 2 {
    !source "sysfiles/plasma/vm/v2/data.s"
    !source "sysfiles/plasma/vm/v2/control.s"
}
!if FUSION {
    !source "sysfiles/plasma/vm/fused_branches.s"
    !source "sysfiles/plasma/vm/fused_data.s"
    !source "sysfiles/plasma/vm/fused_extra.s"
}
!if AUX_CODE {
    !source "sysfiles/plasma/vm/masking.s"
}
