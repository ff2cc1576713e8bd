; What the VM and the loader agree on beyond plvmzp.inc.
;
; A machine defines these as 0 or 1 first:
;   AUX_CODE  bytecode may lie in the Apple IIe's auxiliary memory
;   FAR_CODE  bytecode is fetched by the Apple ///'s extended addressing
;   FUSION    the VM has the fused opcodes, and the loader uses them

!ifndef PLASMA_DIALECT { PLASMA_DIALECT = 1 }
!if PLASMA_DIALECT = 1 {
    !source "sysfiles/plasma/vm/plvmzp.inc"
    !source "sysfiles/plasma/generated/v1/opcodes.inc"
} else {
    !source "sysfiles/plasma/vm/v2/plvmzp.inc"
    !source "sysfiles/plasma/generated/v2/opcodes.inc"
}

STACK_EMPTY = ESTKSZ/2
; An unlikely high byte, kept where one value too many would go so that an overflow shows.
STACK_CANARY = $E3

; Native code for 2.x uses $E9 and $EA as scratch.
!if PLASMA_DIALECT = 1 {
MASKED    = $E9
WORK      = $EB
} else {
WORK      = $E9         ; scratch word
MASKED    = $EB         ; 0 if the VM has masked interrupts that native code had not
}
IN_AUX    = MASKED+1    ; bit 7: the running bytecode is in auxiliary memory
WORKL     = WORK
WORKH     = WORK+1

; Masked bytecode admits interrupts when this has been shifted to 0: after eight passes of a loop at
; most, whatever native code has left in it.
WINDOW_DUE    = ESP
WINDOW_PERIOD = $80

; The dispatch code. The bytecode pc is IP + Y.
DISPATCH  = $ED         ; STA RAMRD_MAIN or RAMRD_AUX
CODE_SWITCH = DISPATCH+1
NEXTOP    = $F0         ; INY
FETCHOP   = $F1         ; LDA IP,Y
IP        = $F2
IPL       = IP
IPH       = IP+1
OPCODE    = $F7         ; low byte of JMP (opcode_table)

RAMRD_MAIN  = $C002
RAMRD_AUX   = $C003
RAMWRT_MAIN = $C004
RAMWRT_AUX  = $C005

XBYTES    = $1600       ; Apple ///: the bank of each zero-page pointer
IPX       = XBYTES+IPH

; A function's address is its stub: JSR to the VM, then where its bytecode is.
STUB_SIZE = 5+FAR_CODE

; 6502 opcodes that are written or stepped over as data.
JSR_OPCODE = $20
JMP_OPCODE = $4C
LDA_OPCODE = $A9        ; immediate
RTS_OPCODE = $60
SKIP_1     = $24        ; BIT zero page
SKIP_2     = $2C        ; BIT absolute
