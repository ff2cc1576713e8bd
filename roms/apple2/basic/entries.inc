; The entry points that other people's machine code calls, by their published names where
; they have one. (Y,A) is an address with its high byte in Y.

BLTU         = $D393    ; make (Y,A) the end of the arrays, and then as BLTU2
BLTU2        = $D39A    ; copy from $9B up to $96 so as to end at $94
REASON       = $D3E3    ; see that there is room below the strings up to (Y,A)
ERROR        = $D412    ; raise error X
READY        = $D43C    ; print Return, and then as RESTART
RESTART      = $D43F    ; prompt for a line
RELINK       = $D4F2    ; clear, mend the program's links, and prompt
INLIN        = $D52C    ; read a line to $0200
INLIN2       = $D52E    ; the same, with prompt X
GDBUFS       = $D539    ; end the X characters at $0200, and clear their top bits
PARSE        = $D559    ; turn the line at TXTPTR into tokens at $0200
RUN          = $D566    ; run the program
FNDLIN       = $D61A    ; find line $50; carry is set if it is at $9B
SCRTCH       = $D64B    ; NEW
SETPTRS      = $D665    ; rewind TXTPTR and CLEAR
CLEARC       = $D66C    ; CLEAR
STKINI       = $D683    ; empty the stack
STXTPT       = $D697    ; rewind TXTPTR
NEWSTT       = $D7D2    ; run on from TXTPTR
TRACE_CALL   = $D810    ; the JSR that prints TRACE's #
EXECUTE      = $D820    ; run the statement at TXTPTR, and then as NEWSTT
RESTOR       = $D849    ; RESTORE
DISK_ERROR   = $D865    ; a disk system's error X
GOTO         = $D93E    ; GOTO the number at TXTPTR
GOTO1        = $D941    ; GOTO line $50
DATA         = $D995    ; skip the rest of the statement
ADDON        = $D998    ; add Y to TXTPTR
LEAVE_MONITOR = $D9C6   ; go back to BASIC from a monitor command that it called
LINGET       = $DA0C    ; read a line number into $50
LET          = $DA46    ; LET
SAVD         = $DA7B    ; store the string in FAC at $85
CRDO         = $DAFB    ; print Return
STROUT       = $DB3A    ; print the text at (Y,A)
STRPRT       = $DB3D    ; print the string in FAC
OUTSP        = $DB57    ; print a space
OUTDO        = $DB5C    ; print A
FRMNUM       = $DD67    ; evaluate a number
CHKNUM       = $DD6A    ; require the value to be a number
CHKSTR       = $DD6C    ; or a string
FRMEVL       = $DD7B    ; evaluate any formula
PARCHK       = $DEB2    ; evaluate one in brackets
CHKCLS       = $DEB8    ; step past )
CHKOPN       = $DEBB    ; step past (
CHKCOM       = $DEBE    ; step past a comma
SYNCHR       = $DEC0    ; step past character A
SYNERR       = $DEC9    ; ?SYNTAX ERROR
PTRGET       = $DFE3    ; find or make a variable; its value is at (Y,A) and $83
ISLETC       = $E07D    ; set carry if A is a letter
AYINT        = $E10C    ; FAC to a signed word in $A0 (high) and $A1
IQERR        = $E199    ; ?ILLEGAL QUANTITY ERROR
GIVAYF       = $E2F2    ; FAC = signed A (high) and Y
SNGFLT       = $E301    ; FAC = Y
STRSPA       = $E3DD    ; take room for a string of A bytes, and describe it in FAC
PUTNEW       = $E42A    ; make that string the result
GETSPA       = $E452    ; take room for a string of A bytes, at $71 and (Y,X)
GARBAG       = $E484    ; collect garbage
FRESTR       = $E5FD    ; release a string result: its length is in A, and it is at $5E
FREFAC       = $E600    ; the same, with no check of its type
GTBYTC       = $E6F5    ; skip a character, and then as GETBYT
GETBYT       = $E6F8    ; evaluate a byte into X
CONINT       = $E6FB    ; FAC to a byte in X
GETNUM       = $E746    ; evaluate a word into $50, and then as COMBYTE
COMBYTE      = $E74C    ; step past a comma, and then as GETBYT
GETADR       = $E752    ; FAC to a word in $50
FADDH        = $E7A0    ; FAC = FAC + .5
FSUB         = $E7A7    ; FAC = (Y,A) - FAC
FSUBT        = $E7AA    ; FAC = ARG - FAC
FADD         = $E7BE    ; FAC = (Y,A) + FAC
FADDT        = $E7C1    ; FAC = ARG + FAC
ZERO         = $E84E    ; FAC = 0
LOG          = $E941    ; LOG
FMULT        = $E97F    ; FAC = (Y,A) * FAC
FMULTT       = $E982    ; FAC = ARG * FAC
CONUPK       = $E9E3    ; ARG = (Y,A)
MUL10        = $EA39    ; FAC = FAC * 10
TEN          = $EA50    ; the number 10
DIV10        = $EA55    ; FAC = FAC / 10
DIV          = $EA5E    ; FAC = ARG / (Y,A)
FDIV         = $EA66    ; FAC = (Y,A) / FAC
FDIVT        = $EA69    ; FAC = ARG / FAC
MOVFM        = $EAF9    ; FAC = (Y,A)
MOVMF        = $EB2B    ; (Y,X) = FAC
MOVFA        = $EB53    ; FAC = ARG
MOVAF        = $EB63    ; ARG = FAC
FSIGN        = $EB82    ; A = the sign of FAC
SGN          = $EB90    ; SGN
FLOAT        = $EB93    ; FAC = signed A
FABS         = $EBAF    ; ABS
FCOMP        = $EBB2    ; A = the sign of FAC - (Y,A)
QINT         = $EBF2    ; the floor of FAC, in $9E (high) to $A1
INT          = $EC23    ; INT
FIN          = $EC4A    ; FAC = the number at TXTPTR
FINLOG       = $ECD5    ; FAC = FAC + signed A
LINPRT       = $ED24    ; print A (high) and X in decimal
PRNTFAC      = $ED2E    ; print FAC
FOUT         = $ED34    ; FAC as text at (Y,A)
SQR          = $EE8D    ; SQR
FPWRT        = $EE97    ; FAC = ARG ^ FAC
NEGOP        = $EED0    ; FAC = -FAC
EXP          = $EF09    ; EXP
RANDOM       = $EFAE    ; RND
RANDOM1      = $EFB4    ; RND(1)
COS          = $EFEA    ; COS
SIN          = $EFF1    ; SIN
TAN          = $F03A    ; TAN
TWO_PI       = $F06E    ; the number 2 pi
ATN          = $F09E    ; ATN
NORMAL       = $F273    ; NORMAL
INVERSE      = $F277    ; INVERSE
FLASH        = $F280    ; FLASH
UNWIND       = $F328    ; in an ONERR handler, put the stack back as it was
GR           = $F390    ; GR
SETTEXT      = $F399    ; TEXT
HGR2         = $F3D8    ; HGR2
HGR          = $F3E2    ; HGR
HCLR         = $F3F2    ; clear the hi-res page
HFILL        = $F3F4    ; fill it with A
BKGND        = $F3F6    ; fill it with $1C
HPOSN        = $F411    ; move the cursor to (Y,X) across, A down
HPLOT        = $F457    ; the same, and plot
HPLOT1       = $F45A    ; plot at the cursor
STEP_LEFT    = $F467    ; move the cursor, whose column is Y
COLOUR_SHIFT = $F47E    ; change $1C to suit the next column
STEP_RIGHT   = $F48A
STEP_UP      = $F4D5
STEP_DOWN    = $F504
HLINRL       = $F530    ; draw a line by (X,A) across, Y down
HGLIN        = $F53A    ; draw a line to there
COSINES      = $F5BA    ; 17 cosines, in 256ths, from 0 to 90 degrees
HFIND        = $F5CB    ; set $E0-$E2 from the cursor
DRAW         = $F601    ; draw the shape at (Y,X), with rotation A
DRAW1        = $F605    ; the one at $1A
XDRAW        = $F65D    ; the same two, inverting
XDRAW1       = $F661
HFNS         = $F6B9    ; read X,Y into HPOSN's registers
HCOLOR       = $F6E9    ; HCOLOR=
SETHCOL      = $F6EC    ; the colour is X
SETHCOL1     = $F6F0    ; the same, unchecked
COLOUR_TABLE = $F6F6    ; the eight colours' bytes
GETARYPT     = $F7D9    ; point $9B at the array named at TXTPTR
