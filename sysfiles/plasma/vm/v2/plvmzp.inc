; The zero page that the 2.x VM shares with native code.
;
; A native function is entered by JSR with X indexing the top of the evaluation
; stack: its last argument is at ESTKL,X and ESTKH,X, the one before at +1.

; Scratch pointers. CMDSYS routines overwrite them.
SRC     = $06
SRCL    = SRC
SRCH    = SRC+1
DST     = $08
DSTL    = DST
DSTH    = DST+1

; The evaluation stack grows down; X is ESTKSZ/2 when it is empty.
ESGUARD = $9E
ESTKSZ  = $40
ESTK    = $A0
ESTKH   = ESTK
ESTKL   = ESTK+ESTKSZ/2

; Frame and string pool pointers, to be preserved.
VMZP    = ESTK+ESTKSZ
IFP     = VMZP
IFPL    = IFP
IFPH    = IFP+1
PP      = IFP+2
PPL     = PP
PPH     = PP+1

; Scratch. JMPTMP holds a JMP opcode, so calling it jumps through TMP.
IPY     = PP+2
ESP     = IPY+1
JMPTMP  = ESP+1
TMP     = JMPTMP+1
TMPL    = TMP
TMPH    = TMP+1

; Apple II: the entry for in-line bytecode, and the language card's switches.
INTERP  = $03D0
LCRDEN  = $C080
LCWTEN  = $C081
ROMEN   = $C082
LCRWEN  = $C083
LCBNK2  = $00
LCBNK1  = $08
