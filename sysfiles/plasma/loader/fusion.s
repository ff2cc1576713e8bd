; Which instructions are fused. Fused opcodes exist only in memory.
;
; Where the loader finds a common sequence it overwrites the first opcode with
; a fused one, whose handler does the whole sequence and steps over it. The
; other bytes stay as they were, so no address changes and a branch into the
; middle still works. IF_LT is ISLT BRTRU or ISGE BRFLS, and so on.
;
; There is a list for each way that a sequence can end. It names what may come
; before, in rising order, each with the result: a fused opcode, or the offset
; of another list if the sequence is not yet one that has a handler.

.END = $FF

!macro rule .first, .result {
        !byte .first/2, .result
}

; Give .opcode the list at .offset. Opcodes must come in rising order.
!macro rules_at .table, .opcode, .offset {
        !fill .table+.opcode/2-*, 0
        !byte .offset
}

!if PLASMA_DIALECT = 1 {
    !source "sysfiles/plasma/loader/v1/fusion_rules.s"
} else {
    !source "sysfiles/plasma/loader/v2/fusion_rules.s"
}
!if .rules_for-.rules > .SPECIAL { !error "there are too many rules for an index register" }
