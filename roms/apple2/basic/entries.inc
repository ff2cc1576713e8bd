; The entry points that other people's machine code calls, by their published names where
; they have one. (Y,A) is an address with its high byte in Y.

; Names an entry point, and adds it to OFFERED, which is in address order.
!set OFFERED = []
!macro offer ~.name, .address {
        .name = .address
        !set OFFERED = OFFERED + [.address]
}

+offer ~BLTU, $D393             ; make (Y,A) the end of the arrays, and then as BLTU2
+offer ~BLTU2, $D39A            ; copy from $9B up to $96 so as to end at $94
+offer ~REASON, $D3E3           ; see that there is room below the strings up to (Y,A)
+offer ~ERROR, $D412            ; raise error X
+offer ~READY, $D43C            ; print Return, and then as RESTART
+offer ~RESTART, $D43F          ; prompt for a line
+offer ~RELINK, $D4F2           ; clear, mend the program's links, and prompt
+offer ~INLIN, $D52C            ; read a line to $0200
+offer ~INLIN2, $D52E           ; the same, with prompt X
+offer ~GDBUFS, $D539           ; end the X characters at $0200, and clear their top bits
+offer ~PARSE, $D559            ; turn the line at TXTPTR into tokens at $0200
+offer ~RUN, $D566              ; run the program
+offer ~FNDLIN, $D61A           ; find line $50; carry is set if it is at $9B
+offer ~SCRTCH, $D64B           ; NEW
+offer ~SETPTRS, $D665          ; rewind TXTPTR and CLEAR
+offer ~CLEARC, $D66C           ; CLEAR
+offer ~STKINI, $D683           ; empty the stack
+offer ~STXTPT, $D697           ; rewind TXTPTR
+offer ~NEWSTT, $D7D2           ; run on from TXTPTR
+offer ~EXECUTE, $D820          ; run the statement at TXTPTR, and then as NEWSTT
+offer ~NEXT_STATEMENT, $D823   ; as NEWSTT, for a monitor command to go back to BASIC
+offer ~RESTOR, $D849           ; RESTORE
+offer ~DISK_ERROR, $D865       ; a disk system's error X
+offer ~GOTO, $D93E             ; GOTO the number at TXTPTR
+offer ~GOTO1, $D941            ; GOTO line $50
+offer ~DATA, $D995             ; skip the rest of the statement
+offer ~ADDON, $D998            ; add Y to TXTPTR
+offer ~LEAVE_MONITOR, $D9C6    ; go back to BASIC from a monitor command that it called
+offer ~LINGET, $DA0C           ; read a line number into $50
+offer ~LET, $DA46              ; LET
+offer ~SAVD, $DA7B             ; store the string in FAC at $85
+offer ~CRDO, $DAFB             ; print Return
+offer ~STROUT, $DB3A           ; print the text at (Y,A)
+offer ~STRPRT, $DB3D           ; print the string in FAC
+offer ~OUTSP, $DB57            ; print a space
+offer ~OUTDO, $DB5C            ; print A
+offer ~FRMNUM, $DD67           ; evaluate a number
+offer ~CHKNUM, $DD6A           ; require the value to be a number
+offer ~CHKSTR, $DD6C           ; or a string
+offer ~FRMEVL, $DD7B           ; evaluate any formula
+offer ~PARCHK, $DEB2           ; evaluate one in brackets
+offer ~CHKCLS, $DEB8           ; step past )
+offer ~CHKOPN, $DEBB           ; step past (
+offer ~CHKCOM, $DEBE           ; step past a comma
+offer ~SYNCHR, $DEC0           ; step past character A
+offer ~SYNERR, $DEC9           ; ?SYNTAX ERROR
+offer ~PTRGET, $DFE3           ; find or make a variable; its value is at (Y,A) and $83
+offer ~COLD, $E000             ; cold start
+offer ~WARM, $E003             ; warm start
+offer ~ISLETC, $E07D           ; set carry if A is a letter
+offer ~AYINT, $E10C            ; FAC to a signed word in $A0 (high) and $A1
+offer ~IQERR, $E199            ; ?ILLEGAL QUANTITY ERROR
+offer ~GIVAYF, $E2F2           ; FAC = signed A (high) and Y
+offer ~SNGFLT, $E301           ; FAC = Y
+offer ~STRSPA, $E3DD           ; take room for a string of A bytes, and describe it in FAC
+offer ~PUTNEW, $E42A           ; make that string the result
+offer ~GETSPA, $E452           ; take room for a string of A bytes, at $71 and (Y,X)
+offer ~GARBAG, $E484           ; collect garbage
+offer ~FRESTR, $E5FD           ; release a string result: its length is in A, and it is at $5E
+offer ~FREFAC, $E600           ; the same, with no check of its type
+offer ~GTBYTC, $E6F5           ; skip a character, and then as GETBYT
+offer ~GETBYT, $E6F8           ; evaluate a byte into X
+offer ~CONINT, $E6FB           ; FAC to a byte in X
+offer ~GETNUM, $E746           ; evaluate a word into $50, and then as COMBYTE
+offer ~COMBYTE, $E74C          ; step past a comma, and then as GETBYT
+offer ~GETADR, $E752           ; FAC to a word in $50
+offer ~FADDH, $E7A0            ; FAC = FAC + .5
+offer ~FSUB, $E7A7             ; FAC = (Y,A) - FAC
+offer ~FSUBT, $E7AA            ; FAC = ARG - FAC
+offer ~FADD, $E7BE             ; FAC = (Y,A) + FAC
+offer ~FADDT, $E7C1            ; FAC = ARG + FAC
+offer ~ZERO, $E84E             ; FAC = 0
+offer ~LOG, $E941              ; LOG
+offer ~FMULT, $E97F            ; FAC = (Y,A) * FAC
+offer ~FMULTT, $E982           ; FAC = ARG * FAC
+offer ~CONUPK, $E9E3           ; ARG = (Y,A)
+offer ~MUL10, $EA39            ; FAC = FAC * 10
+offer ~DIV10, $EA55            ; FAC = FAC / 10
+offer ~DIV, $EA5E              ; FAC = ARG / (Y,A)
+offer ~FDIV, $EA66             ; FAC = (Y,A) / FAC
+offer ~FDIVT, $EA69            ; FAC = ARG / FAC
+offer ~MOVFM, $EAF9            ; FAC = (Y,A)
+offer ~MOVMF, $EB2B            ; (Y,X) = FAC
+offer ~MOVFA, $EB53            ; FAC = ARG
+offer ~MOVAF, $EB63            ; ARG = FAC
+offer ~FSIGN, $EB82            ; A = the sign of FAC
+offer ~SGN, $EB90              ; SGN
+offer ~FLOAT, $EB93            ; FAC = signed A
+offer ~FABS, $EBAF             ; ABS
+offer ~FCOMP, $EBB2            ; A = the sign of FAC - (Y,A)
+offer ~QINT, $EBF2             ; the floor of FAC, in $9E (high) to $A1
+offer ~INT, $EC23              ; INT
+offer ~FIN, $EC4A              ; FAC = the number at TXTPTR
+offer ~FINLOG, $ECD5           ; FAC = FAC + signed A
+offer ~LINPRT, $ED24           ; print A (high) and X in decimal
+offer ~PRNTFAC, $ED2E          ; print FAC
+offer ~FOUT, $ED34             ; FAC as text at (Y,A)
+offer ~SQR, $EE8D              ; SQR
+offer ~FPWRT, $EE97            ; FAC = ARG ^ FAC
+offer ~NEGOP, $EED0            ; FAC = -FAC
+offer ~EXP, $EF09              ; EXP
+offer ~RANDOM, $EFAE           ; RND
+offer ~RANDOM1, $EFB4          ; RND(1)
+offer ~COS, $EFEA              ; COS
+offer ~SIN, $EFF1              ; SIN
+offer ~TAN, $F03A              ; TAN
+offer ~ATN, $F09E              ; ATN
+offer ~NORMAL, $F273           ; NORMAL
+offer ~INVERSE, $F277          ; INVERSE
+offer ~FLASH, $F280            ; FLASH
+offer ~UNWIND, $F328           ; in an ONERR handler, put the stack back as it was
+offer ~GR, $F390               ; GR
+offer ~SETTEXT, $F399          ; TEXT
+offer ~HGR2, $F3D8             ; HGR2
+offer ~HGR, $F3E2              ; HGR
+offer ~HCLR, $F3F2             ; clear the hi-res page
+offer ~HFILL, $F3F4            ; fill it with A
+offer ~BKGND, $F3F6            ; fill it with $1C
+offer ~HPOSN, $F411            ; move the cursor to (Y,X) across, A down
+offer ~HPLOT, $F457            ; the same, and plot
+offer ~HPLOT1, $F45A           ; plot at the cursor
+offer ~STEP_LEFT, $F467        ; move the cursor, whose column is Y
+offer ~COLOUR_SHIFT, $F47E     ; change $1C to suit the next column
+offer ~STEP_RIGHT, $F48A
+offer ~STEP_UP, $F4D5
+offer ~STEP_DOWN, $F504
+offer ~HLINRL, $F530           ; draw a line by (X,A) across, Y down
+offer ~HGLIN, $F53A            ; draw a line to there
+offer ~HFIND, $F5CB            ; set $E0-$E2 from the cursor
+offer ~DRAW, $F601             ; draw the shape at (Y,X), with rotation A
+offer ~DRAW1, $F605            ; the one at $1A
+offer ~XDRAW, $F65D            ; the same two, inverting
+offer ~XDRAW1, $F661
+offer ~HFNS, $F6B9             ; read X,Y into HPOSN's registers
+offer ~HCOLOR, $F6E9           ; HCOLOR=
+offer ~SETHCOL, $F6EC          ; the colour is X
+offer ~SETHCOL1, $F6F0         ; the same, unchecked
+offer ~GETARYPT, $F7D9         ; point $9B at the array named at TXTPTR

; Addresses that programs read, or look for.
TRACE_CALL   = $D810            ; the JSR that prints TRACE's #
TEN          = $EA50            ; the number 10
TWO_PI       = $F06E            ; the number 2 pi
COSINES      = $F5BA            ; 17 cosines, in 256ths, from 0 to 90 degrees
COLOUR_TABLE = $F6F6            ; the eight colours' bytes
