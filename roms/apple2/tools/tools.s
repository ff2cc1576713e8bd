; The way in to the tools, and the messages.

!zone tools

.TEXT = A4
.REST = A4

        +here TOOLS
        cpx #TOOL_PROBE         ; call_tool looks for this opcode
        bcs +
        jmp .message
+       bne +
        jsr probe_floppy
        lda #0
        rol
        rts
+       cpx #TOOL_CHECK
        beq .check
        jmp format_instruction

; Takes the steps between entry points from the address, to see if it lands on one. Keeps Y.
.check  ldx #0
        cmp #>PLOT
        bcs .offered
        sbc #>BASIC_START - 1
        sta .REST+1
        sty .REST
.step   inx
        lda .steps - 1,x
        beq .page
        lda .REST
        sec
        sbc .steps - 1,x
        sta .REST
        bcs +
        dec .REST+1
        bmi .done
+       ora .REST+1
        bne .step
.offered
        lda #0
        rts
.page   dec .REST+1
        bpl .step
.done   lda #1
        rts

; A step of 0 is a whole page, and lands on no entry.
!set .entries = OFFERED + [PLOT]
.steps  !set .from = BASIC_START
        !for .entry, 0, len(.entries) - 1 {
                !set .to = .entries[.entry]
                !fill (.to - .from) >> 8, 0
                !if <(.to - .from) = 0 { !error "two entries are a whole number of pages apart" }
                !byte <(.to - .from)
                !set .from = .to
        }

.message
        asl
        tax
        lda .texts,x
        sta .TEXT
        lda .texts+1,x
        sta .TEXT+1
        lda (.TEXT),y
        rts

.texts  !word .no_boot, .no_basic, .not_offered, .break
.no_boot
        !text 13, "This disk will not boot: it is missing,", 13
        !text "blank or has no system on it. If it", 13
        !text "needs Apple's ROM, use --rom FILE.", 13, 0
.no_basic
!if IS_IIE = 0 {
        !text 13, "This needs BASIC, which only Apple's", 13
        !text "ROM has. Use --rom FILE to supply one.", 13, 0
}
.not_offered
        !text 13, "This needs a part of Apple's ROM that", 13
        !text "ours lacks. Use --rom FILE.", 13, 0
.break  !text 13, "The program stopped at a BRK. If it", 13
        !text "needs Apple's ROM, use --rom FILE.", 0
