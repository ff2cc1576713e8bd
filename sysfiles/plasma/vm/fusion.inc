; The fused opcodes, which exist only in memory.
;
; Where the loader finds a common sequence it overwrites the first opcode with
; one of these, whose handler does the whole sequence and steps over it. The
; other bytes stay as they were, so no address changes and a branch into the
; middle still works. IF_LT is ISLT BRTRU or ISGE BRFLS, and so on. NEXT_DLB_CB
; is INCR DLB CB BRLT, the end of a "for" loop.

; These may be fused again with the instruction before them.
OP_IF_EQ          = $82
OP_IF_NE          = $84
OP_IF_GT          = $86
OP_IF_LT          = $88
OP_IF_GE          = $8A
OP_IF_LE          = $8C
OP_ADD_LB         = $8E
OP_ADD_SB         = $90
OP_ADD_SLW        = $92
OP_IDXW_LW        = $94
OP_IDXW_SW        = $96
OP_CB_ADD_LW      = $98
OP_CB_BRLT        = $9A
OP_CW_BRLT        = $9C
OP_LLB_ADD_LB     = $9E
OP_LLW_ADD_LB     = $A0
OP_LLW_IDXW_LW    = $A2
LAST_TAIL         = OP_LLW_IDXW_LW

OP_CB_IF_EQ       = $A4
OP_CB_IF_NE       = $A6
OP_CB_IF_GT       = $A8
OP_CB_IF_LT       = $AA
OP_CB_IF_GE       = $AC
OP_CB_IF_LE       = $AE
OP_CW_IF_LT       = $B0
OP_CW_IF_GE       = $B2
OP_LLW_IF_GT      = $B4
OP_LLW_IF_LT      = $B6
OP_LLW_IF_GE      = $B8
OP_LLW_IF_LE      = $BA
OP_CB_BRGT        = $BC
OP_CB_BREQ        = $BE
OP_CB_BRNE        = $C0
OP_LLW_BRGT       = $C2
OP_LLW_BRFLS      = $C4
OP_LLW_BRTRU      = $C6
OP_CB_ADD         = $C8
OP_CB_SUB         = $CA
OP_CB_AND         = $CC
OP_CB_SHL         = $CE
OP_CB_SHR         = $D0
OP_CB_ADD_LB      = $D2
OP_LLW_ADD        = $D4
OP_LLB_ADD        = $D6
OP_LLW_LB         = $D8
OP_LLW_ADD_SB     = $DA
OP_LLW_IDXW_SW    = $DC
OP_LLB_INCR_SLB   = $DE
OP_LLW_INCR_SLW   = $E0
OP_LLW_DECR_SLW   = $E2

; The handlers of these are in fused_extra.s, where there is room for that.
OP_LLW_DECR       = $E4
OP_LLW_ADD_SLW    = $E6
OP_LLW_CB_ADD_LW  = $E8
OP_LAW_ADD        = $EA
OP_LAW_INCR_SAW   = $EC
OP_LA_LLB_ADD_LB  = $EE
OP_LA_LLW_ADD_LB  = $F0
OP_LA_LAW_ADD_LB  = $F2
OP_LA_LLB_IDXW_LW = $F4
OP_LA_LLW_IDXW_LW = $F6
OP_LA_LAW_IDXW_LW = $F8
OP_NEXT_DLB_CB    = $FA
OP_NEXT_DLW_CB    = $FC
OP_NEXT_DLW_CW    = $FE
