; The keywords, and the routine that each one runs. A keyword's token is $80 plus its place.

TOKEN_END     = $80
TOKEN_FOR     = $81
TOKEN_DATA    = $83
TOKEN_GOTO    = $AB
TOKEN_GOSUB   = $B0
TOKEN_REM     = $B2
TOKEN_PRINT   = $BA
TOKEN_TAB     = $C0
TOKEN_TO      = $C1
TOKEN_FN      = $C2
TOKEN_SPC     = $C3
TOKEN_THEN    = $C4
TOKEN_AT      = $C5
TOKEN_NOT     = $C6
TOKEN_STEP    = $C7
TOKEN_PLUS    = $C8
TOKEN_MINUS   = $C9
TOKEN_GREATER = $CF
TOKEN_EQUAL   = $D0
TOKEN_SGN     = $D2
TOKEN_FRE     = $D6
TOKEN_SCRN    = $D7
TOKEN_POS     = $D9
TOKEN_LEN     = $E3
TOKEN_STR     = $E4
TOKEN_CHR     = $E7
TOKEN_LEFT    = $E8
TOKEN_MID     = $EA

!macro keywords {
keywords
        +marked "END" : +marked "FOR" : +marked "NEXT" : +marked "DATA"                 ; $80
        +marked "INPUT" : +marked "DEL" : +marked "DIM" : +marked "READ"                ; $84
        +marked "GR" : +marked "TEXT" : +marked "PR#" : +marked "IN#"                   ; $88
        +marked "CALL" : +marked "PLOT" : +marked "HLIN" : +marked "VLIN"               ; $8C
        +marked "HGR2" : +marked "HGR" : +marked "HCOLOR=" : +marked "HPLOT"            ; $90
        +marked "DRAW" : +marked "XDRAW" : +marked "HTAB" : +marked "HOME"              ; $94
        +marked "ROT=" : +marked "SCALE=" : +marked "SHLOAD" : +marked "TRACE"          ; $98
        +marked "NOTRACE" : +marked "NORMAL" : +marked "INVERSE" : +marked "FLASH"      ; $9C
        +marked "COLOR=" : +marked "POP" : +marked "VTAB" : +marked "HIMEM:"            ; $A0
        +marked "LOMEM:" : +marked "ONERR" : +marked "RESUME" : +marked "RECALL"        ; $A4
        +marked "STORE" : +marked "SPEED=" : +marked "LET" : +marked "GOTO"             ; $A8
        +marked "RUN" : +marked "IF" : +marked "RESTORE" : +marked "&"                  ; $AC
        +marked "GOSUB" : +marked "RETURN" : +marked "REM" : +marked "STOP"             ; $B0
        +marked "ON" : +marked "WAIT" : +marked "LOAD" : +marked "SAVE"                 ; $B4
        +marked "DEF" : +marked "POKE" : +marked "PRINT" : +marked "CONT"               ; $B8
        +marked "LIST" : +marked "CLEAR" : +marked "GET" : +marked "NEW"                ; $BC
        +marked "TAB(" : +marked "TO" : +marked "FN" : +marked "SPC("                   ; $C0
        +marked "THEN" : +marked "AT" : +marked "NOT" : +marked "STEP"                  ; $C4
        +marked "+" : +marked "-" : +marked "*" : +marked "/"                           ; $C8
        +marked "^" : +marked "AND" : +marked "OR" : +marked ">"                        ; $CC
        +marked "=" : +marked "<" : +marked "SGN" : +marked "INT"                       ; $D0
        +marked "ABS" : +marked "USR" : +marked "FRE" : +marked "SCRN("                 ; $D4
        +marked "PDL" : +marked "POS" : +marked "SQR" : +marked "RND"                   ; $D8
        +marked "LOG" : +marked "EXP" : +marked "COS" : +marked "SIN"                   ; $DC
        +marked "TAN" : +marked "ATN" : +marked "PEEK" : +marked "LEN"                  ; $E0
        +marked "STR$" : +marked "VAL" : +marked "ASC" : +marked "CHR$"                 ; $E4
        +marked "LEFT$" : +marked "RIGHT$" : +marked "MID$"                             ; $E8
        !byte HI
}

; Each statement is entered as from CHRGET, past its token.
!macro statement_table {
statement_table
        !word do_end - 1, do_for - 1, do_next - 1, skip_statement - 1                   ; $80
        !word do_input - 1, do_del - 1, do_dim - 1, do_read - 1                         ; $84
        !word do_gr - 1, do_text - 1, do_pr - 1, do_in - 1                              ; $88
        !word do_call - 1, do_plot - 1, do_hlin - 1, do_vlin - 1                        ; $8C
        !word do_hgr2 - 1, do_hgr - 1, do_hcolor - 1, do_hplot - 1                      ; $90
        !word do_draw - 1, do_xdraw - 1, do_htab - 1, HOME - 1                          ; $94
        !word do_rot - 1, do_scale - 1, not_offered - 1, do_trace - 1                   ; $98
        !word do_notrace - 1, do_normal - 1, do_inverse - 1, do_flash - 1               ; $9C
        !word do_color - 1, do_pop - 1, do_vtab - 1, do_himem - 1                       ; $A0
        !word do_lomem - 1, do_onerr - 1, do_resume - 1, not_offered - 1                ; $A4
        !word not_offered - 1, do_speed - 1, do_let - 1, do_goto - 1                    ; $A8
        !word do_run - 1, do_if - 1, do_restore - 1, AMPERSAND - 1                      ; $AC
        !word do_gosub - 1, do_return - 1, skip_line - 1, do_stop - 1                   ; $B0
        !word do_on - 1, do_wait - 1, not_offered - 1, not_offered - 1                  ; $B4
        !word do_def - 1, do_poke - 1, do_print - 1, do_cont - 1                        ; $B8
        !word do_list - 1, do_clear - 1, do_get - 1, do_new - 1                         ; $BC
}

; An operator has its operands in ARG and FAC, and a function its first argument in FAC.
!macro operation_table {
operation_table
        !word add - 1, subtract - 1, multiply - 1, divide - 1                           ; $C8
        !word power - 1, logical_and - 1, logical_or - 1, relation - 1                  ; $CC
        !word relation - 1, relation - 1, fn_sgn - 1, floor - 1                         ; $D0
        !word absolute - 1, USR_JUMP - 1, fn_fre - 1, fn_scrn - 1                       ; $D4
        !word fn_pdl - 1, fn_pos - 1, fn_sqr - 1, fn_rnd - 1                            ; $D8
        !word fn_log - 1, fn_exp - 1, fn_cos - 1, fn_sin - 1                            ; $DC
        !word fn_tan - 1, fn_atn - 1, fn_peek - 1, fn_len - 1                           ; $E0
        !word fn_str - 1, fn_val - 1, fn_asc - 1, fn_chr - 1                            ; $E4
        !word fn_left - 1, fn_right - 1, fn_mid - 1                                     ; $E8
}
