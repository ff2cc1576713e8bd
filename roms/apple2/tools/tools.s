; The way in to the tools, and the messages.

!zone tools

.TEXT = A4

        +here TOOLS
        cpx #TOOL_PROBE         ; call_tool looks for this opcode
        bcc .message
        beq .probe
        jmp format_instruction

.probe  jsr probe_floppy
        lda #0
        rol
        rts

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
        !text 13, "This needs BASIC, which only Apple's", 13
        !text "ROM has. Use --rom FILE to supply one.", 13, 0
.not_offered
        !text 13, "This needs a part of Apple's ROM that", 13
        !text "ours lacks. Use --rom FILE.", 13, 0
.break  !text 13, "The program stopped at a BRK. If it", 13
        !text "needs Apple's ROM, use --rom FILE.", 0
