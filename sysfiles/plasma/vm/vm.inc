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

MASKED    = $E9         ; not 0 if native code runs with interrupts masked
IN_AUX    = $EA         ; bit 7: the running bytecode is in auxiliary memory
WORK      = $EB         ; scratch word
WORKL     = WORK
WORKH     = WORK+1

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
NOP_OPCODE = $EA
SKIP_1     = $24        ; BIT zero page
SKIP_2     = $2C        ; BIT absolute
