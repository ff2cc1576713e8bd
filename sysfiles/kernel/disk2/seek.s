; Moving a Disk II's head. Include this after disk2.inc, having defined:
;
;   seek_slot    a byte holding slot x 16
;   seek_at      the half-track that the head is on; updated
;   seek_to      1 byte
;   seek_wait    a routine that waits A x 100 microseconds and keeps Y

SEEK_FIRST_STEP = 90            ; the head starts from rest
SEEK_STEP       = 45
SEEK_OVERLAP    = 5             ; both magnets are on, so the head is never left unheld
SEEK_SETTLE     = 150

; Moves the head to half-track A and releases it. Out: X = slot x 16.
seek
        sta seek_to
        cmp seek_at
        beq @done
        ldy #SEEK_FIRST_STEP
@step   lda seek_at
        pha
        cmp seek_to
        inc seek_at
        bcc @pull
        dec seek_at
        dec seek_at
@pull   lda seek_at
        jsr @set_phase
        lda DISK_PHASE_ON,x
        lda #SEEK_OVERLAP
        jsr seek_wait
        pla
        jsr @set_phase
        lda DISK_PHASE_OFF,x
        tya
        jsr seek_wait
        ldy #SEEK_STEP
        lda seek_at
        cmp seek_to
        bne @step
        lda #SEEK_SETTLE
        jsr seek_wait
        lda seek_at
        jsr @set_phase
        lda DISK_PHASE_OFF,x
@done   ldx seek_slot
        rts
@set_phase
        and #3
        asl
        ora seek_slot
        tax
        rts
