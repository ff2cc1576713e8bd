; The fused opcodes, which exist only in memory.
;
; Where the loader finds a common sequence it overwrites the first opcode with
; one of these, whose handler does the whole sequence and steps over it. The
; other bytes stay as they were, so no address changes and a branch into the
; middle still works. IF_LT is ISLT BRTRU or ISGE BRFLS, and so on.

; These may be fused again with the instruction before them.
OP_IF_EQ        = $82
OP_IF_NE        = $84
OP_IF_GT        = $86
OP_IF_LT        = $88
OP_IF_GE        = $8A
OP_IF_LE        = $8C
OP_ADD_LB       = $8E
OP_ADD_LW       = $90
OP_ADD_SB       = $92
OP_IDXW_LW      = $94
OP_IDXW_SW      = $96
OP_INCR_SLB     = $98
OP_INCR_SLW     = $9A
OP_DECR_SLW     = $9C
LAST_TAIL       = OP_DECR_SLW

OP_ADD_SW       = $9E
OP_ADD_SLW      = $A0
OP_CB_IF_EQ     = $A2
OP_CB_IF_NE     = $A4
OP_CB_IF_GT     = $A6
OP_CB_IF_LT     = $A8
OP_CB_IF_GE     = $AA
OP_CB_IF_LE     = $AC
OP_CW_IF_GT     = $AE
OP_CW_IF_LT     = $B0
OP_CW_IF_GE     = $B2
OP_CW_IF_LE     = $B4
OP_LLW_IF_EQ    = $B6
OP_LLW_IF_NE    = $B8
OP_LLW_IF_GT    = $BA
OP_LLW_IF_LT    = $BC
OP_LLW_IF_GE    = $BE
OP_LLW_IF_LE    = $C0
OP_CB_BRGT      = $C2
OP_CB_BRLT      = $C4
OP_CB_BREQ      = $C6
OP_CB_BRNE      = $C8
OP_CW_BRLT      = $CA
OP_LLW_BRGT     = $CC
OP_CB_ADD       = $CE
OP_CB_SUB       = $D0
OP_CB_AND       = $D2
OP_CB_SHL       = $D4
OP_CB_SHR       = $D6
OP_CB_ADD_LB    = $D8
OP_CB_ADD_LW    = $DA
OP_LLW_ADD      = $DC
OP_LLB_ADD      = $DE
OP_LLW_LB       = $E0
OP_LLB_ADD_LB   = $E2
OP_LLW_ADD_LB   = $E4
OP_LLW_ADD_SB   = $E6
OP_LLB_IDXW_LW  = $E8
OP_LLW_IDXW_LW  = $EA
OP_LLB_IDXW_SW  = $EC
OP_LLW_IDXW_SW  = $EE
OP_LLB_INCR_SLB = $F0
OP_LLW_INCR_SLW = $F2
OP_LLW_DECR_SLW = $F4
